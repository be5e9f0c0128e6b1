// A ThreadPool by itself, and under pictures.
#include <future>
#include <mutex>
#include <set>
#include <thread>

#include "support/catch.hpp"
#include "support/files.hpp"

namespace jfif::test {
namespace {

using Costs = std::vector<std::uint64_t>;

std::vector<unsigned> threads_given(unsigned threads, const Costs& costs) {
  std::vector<unsigned> given(costs.size());
  ThreadPool(threads).for_each(costs,
                               [&](const ThreadPool::Item& item) { given[item.index] = item.threads; });
  return given;
}

TEST_CASE("a batch and the tasks within it each run once, on no more threads than the pool has") {
  CHECK(ThreadPool().size() == default_threads());
  for (const unsigned size : {1U, 2U, 5U}) {
    ThreadPool pool(size);
    std::mutex mutex;
    std::set<std::thread::id> seen;
    for (std::size_t count = 0; count < 40; ++count) {
      std::vector<int> runs(count);
      std::vector<std::atomic<int>> users(size);
      std::atomic<bool> shared_a_worker = false;
      const auto note = [&](std::size_t index) {
        const std::scoped_lock lock(mutex);
        seen.insert(std::this_thread::get_id());
        ++runs[index];
      };
      pool.for_each(Costs(count), [&](const ThreadPool::Item& item) {
        if (++users.at(item.worker) != 1) shared_a_worker = true;
        ThreadPool::Task outer = pool.start([&] { pool.start([&] { note(item.index); }).wait(); });
        note(item.index);
        outer.wait();
        --users[item.worker];
      });
      REQUIRE((runs == std::vector(count, 2) && !shared_a_worker));
    }
    CHECK(seen.size() <= size);
  }
}

TEST_CASE("an item is offered threads only if it would outlast those after it") {
  using Threads = std::vector<unsigned>;
  CHECK(threads_given(2, {1, 1, 1, 1}) == Threads{1, 1, 1, 2});
  CHECK(threads_given(4, {0, 0, 0, 0, 0}) == Threads{1, 1, 1, 2, 4});
  CHECK(threads_given(4, {100, 1, 1}) == Threads{4, 2, 4});
  CHECK(threads_given(3, {UINT64_MAX, UINT64_MAX, UINT64_MAX}) == Threads{1, 2, 3});
}

TEST_CASE("an item that throws ends the batch after those before it") {
  for (const unsigned size : {1U, 4U}) {
    ThreadPool pool(size);
    std::vector<int> runs(100);
    const auto fail_from_ten = [&](const ThreadPool::Item& item) {
      ++runs[item.index];
      if (item.index >= 10) throw std::runtime_error("ten");
    };
    CHECK(message_of([&] { pool.for_each(Costs(runs.size()), fail_from_ten); }) == "ten");
    CHECK(std::count(runs.begin(), runs.begin() + 11, 1) == 11);
    CHECK(std::ranges::count(runs, 1) <= 10 + static_cast<int>(size));
  }
}

TEST_CASE("a task runs beside its caller, or else when it is waited for") {
  std::promise<void> begun;
  ThreadPool pair(2);
  ThreadPool::Task beside = pair.start([&] {
    begun.set_value();
    throw std::runtime_error("beside");
  });
  begun.get_future().wait();
  CHECK(message_of([&] { beside.wait(); }) == "beside");

  ThreadPool alone(1);
  int runs = 0;
  std::ignore = alone.start([&] { runs += 10; });
  ThreadPool::Task later = alone.start([&] { ++runs; });
  CHECK(runs == 0);
  later.wait();
  CHECK(runs == 1);
}

TEST_CASE("pictures that share a pool come out as they do alone") {
  const Image picture = make_picture(Pattern::scene, 1003, 757);
  const File file = encode(picture.view());
  const auto result_of = [&](std::size_t job, unsigned threads, ThreadPool* pool) {
    switch (job) {
      case 0: return encode(picture.view(), {.threads = threads, .pool = pool});
      case 1: return encode(picture.view(), {.tune = Tune::psnr, .threads = threads, .pool = pool});
      case 2: return decode(file, {.threads = threads, .pool = pool}).image.pixels;
      case 3: return transform(file, {.threads = threads, .progressive = true, .pool = pool}).file;
      default: return optimize(file, {.threads = threads, .pool = pool}).file;
    }
  };
  ThreadPool pool(3);
  std::vector<File> results(5);
  pool.for_each(Costs(results.size()),
                [&](const ThreadPool::Item& item) { results[item.index] = result_of(item.index, 0, &pool); });
  for (std::size_t job = 0; job < results.size(); ++job) CHECK((results[job] == result_of(job, 1, nullptr)));
}

}  // namespace
}  // namespace jfif::test
