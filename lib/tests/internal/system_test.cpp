// Memory, cores and instruction sets.
#include <atomic>
#include <filesystem>
#include <fstream>
#include <set>

#include "base/backoff.hpp"
#include "base/cores.hpp"
#include "base/sort.hpp"
#include "context/context.hpp"
#include "support/catch.hpp"
#include "support/pictures.hpp"

#if defined(__linux__)
#include <sched.h>
#include <sys/wait.h>
#include <unistd.h>
#endif

namespace jfif::test {
namespace {

TEST_CASE("sort_by is a stable sort") {
  using Item = std::pair<unsigned, unsigned>;
  std::vector<Item> items;
  for (unsigned count = 0; count < 60; items.emplace_back(count * count % 17, count), ++count) {
    std::vector<Item> sorted = items;
    sort_by(sorted, &Item::first);
    CHECK((std::ranges::is_sorted(sorted) && std::ranges::is_permutation(sorted, items)));
  }
}

TEST_CASE("every instruction set that is named has kernels of its own") {
  for (const Isa isa : supported_isas()) {
    CHECK((dsp::kernels_for(isa).isa == isa && entropy::kernels_for(isa).isa == isa));
    CHECK(capped_isa(name_of(isa)) == isa);
  }
  CHECK(capped_isa("") == supported_isas().back());
  for (const char* typo : {"avx", "AVX2", "avx2 ", "none"}) CHECK(!capped_isa(typo));
#if defined(__aarch64__)
  CHECK(supported_isas().back() == Isa::neon);
#endif
}

TEST_CASE("a buffer is empty once it has been moved, and never wraps its size") {
  std::array<Buffer<int>, 2> buffers{Buffer<int>(5)};
  buffers[1] = std::move(buffers[0]);
  CHECK((buffers[0].size() == 0 && buffers[0].data() == nullptr && buffers[1].size() == 5));
  STATIC_REQUIRE(std::is_same_v<decltype(std::as_const(buffers[1]).data()), const int*>);
  CHECK_THROWS_AS(Buffer<int>(SIZE_MAX / 4 + 2), std::bad_alloc);
}

TEST_CASE("a pool lends its memory again, but never twice at once") {
  BufferPool pool;
  const void* first = Buffer<int>(1000, pool).data();
  pool.trim();
  const Buffer<int> again(900, pool);
  CHECK(again.data() == first);
  CHECK(Buffer<int>(900, pool).data() != first);
}

TEST_CASE("a pool keeps a little of what goes unused, for a while") {
  constexpr std::size_t mebibyte = 1 << 20;
  BufferPool pool;
  const Allocation still_lent = pool.lend(100);
  for (const std::size_t size : {std::size_t{1000}, mebibyte, 10 * mebibyte, 11 * mebibyte, 40 * mebibyte}) {
    CHECK(pool.lend(size).get() != nullptr);
  }
  pool.trim();
  CHECK(pool.size() == 1100 + 62 * mebibyte);
  pool.trim();
  CHECK(pool.size() == 100 + 11 * mebibyte);
  for (int picture = 0; picture < 16; ++picture) {
    CHECK(pool.lend(mebibyte).get() != nullptr);
    pool.trim();
  }
  CHECK(pool.size() == 100 + mebibyte);
}

TEST_CASE("a CPU quota is found in either kind of control group, and in a parent") {
  const auto root =
      std::filesystem::temp_directory_path() / ("jfif-quota-" + std::to_string(std::random_device()()));
  const auto quota_with = [&](const char* name, const char* content) {
    std::filesystem::create_directories((root / name).parent_path());
    std::ofstream(root / name, std::ios::binary) << content;
    return cores_in_quota(root.string()).value_or(0);
  };
  CHECK(quota_with("proc/self/cgroup", "0::/a/b\n") == 0);
  CHECK(quota_with("sys/fs/cgroup/a/b/cpu.max", "max 100000\n") == 0);
  CHECK(quota_with("sys/fs/cgroup/a/b/cpu.max", "800000 100000\n") == 8);
  CHECK(quota_with("sys/fs/cgroup/a/cpu.max", "250000 100000\n") == 3);
  CHECK(quota_with("sys/fs/cgroup/cpu.max", "10000 100000\n") == 1);
  CHECK(quota_with("proc/self/cgroup", "5:cpuset:/x\n4:cpu,cpuacct:/docker/1\n") == 0);
  CHECK(quota_with("sys/fs/cgroup/cpu/cpu.cfs_period_us", "50000\n") == 0);
  CHECK(quota_with("sys/fs/cgroup/cpu/cpu.cfs_quota_us", "-1\n") == 0);
  CHECK(quota_with("sys/fs/cgroup/cpu/cpu.cfs_quota_us", "200000\n") == 4);
  std::filesystem::remove_all(root);
}

TEST_CASE("a pool runs each task once, whether or not its helpers come") {
  TaskRunner pool;
  pool.start({5}, 100'000'000);
  for (std::size_t batch = 0; batch < 300; ++batch) {
    std::vector<std::atomic<int>> runs(batch % 23);
    int meanwhiles = 0;
    pool.run(
        runs.size(), [&](std::size_t index, unsigned) { ++runs[index]; }, [&] { ++meanwhiles; });
    REQUIRE((meanwhiles == 1 && std::ranges::all_of(runs, [](int count) { return count == 1; })));
    if (batch % 50 > 40) std::this_thread::sleep_for(std::chrono::microseconds(200));
  }
}

TEST_CASE("every thread that a batch has no more items for joins its last picture") {
  ThreadPool pool(4);
  for (std::size_t items = 1; items < 12; ++items) {
    std::atomic<unsigned> arrived = 0;
    pool.for_each(std::vector<std::uint64_t>(items), [&](const ThreadPool::Item& item) {
      if (item.index + 1 != items) return;
      TaskRunner runner;
      runner.start({.threads = item.threads, .pool = &pool}, 100'000'000);
      runner.run(runner.size(), [&](std::size_t, unsigned) {
        ++arrived;
        while (arrived != runner.size()) std::this_thread::yield();
      });
    });
    CHECK(arrived == 4);
  }
}

TEST_CASE("failures in a row make ever longer pauses, and a success ends them") {
  Backoff backoff;
  const Backoff::Clock::time_point now{};
  const auto fail_and_measure = [&] {
    backoff.note_failure(now);
    std::chrono::microseconds pause{};
    while (!backoff.allows_try(now + pause)) pause += Backoff::shortest_pause;
    return pause / Backoff::shortest_pause;
  };
  CHECK(backoff.allows_try(now));
  for (const int units : {0, 1, 2, 4, 8, 16, 32, 64, 64}) CHECK(fail_and_measure() == units);
  backoff.note_success();
  for (const int units : {0, 1}) CHECK(fail_and_measure() == units);
}

#if defined(__linux__)
TEST_CASE("default threads keep to the affinity mask") {
  unsigned workers = 0;
  std::thread([&] {
    cpu_set_t mask{};
    CPU_SET(static_cast<std::size_t>(sched_getcpu()), &mask);
    if (sched_setaffinity(0, sizeof mask, &mask) != 0) return;
    TaskRunner pool;
    pool.start({0}, 100'000'000);
    workers = pool.size();
  }).join();
  CHECK(workers == 1);
}

TEST_CASE("pictures that borrow a pool's threads start none of their own") {
  const auto thread_ids = [] {
    const std::filesystem::directory_iterator tasks("/proc/self/task");
    return std::set<std::filesystem::path>(begin(tasks), end(tasks));
  };
  const Image picture = make_picture(Pattern::scene, 1600, 800);
  const std::set<std::filesystem::path> before = thread_ids();
  ThreadPool pool(3);
  std::vector<Encoder> encoders(5);  // They would keep any thread that they had started.
  std::vector<Decoder> decoders(5);
  pool.for_each(std::vector<std::uint64_t>(5), [&](const ThreadPool::Item& item) {
    const File file = encoders[item.index].encode(picture.view(), {.threads = 8, .pool = &pool});
    std::ignore = decoders[item.index].decode(file, {.threads = 0, .pool = &pool});
  });
  CHECK(std::ranges::count_if(thread_ids(), [&](const auto& id) { return !before.contains(id); }) == 2);
}

TEST_CASE("codecs that have threads work, and can be destroyed, in a forked child") {
  const Image picture = make_picture(Pattern::scene, 1000, 600);
  std::optional<Encoder> encoder(std::in_place);
  const File file = encoder->encode(picture.view(), {.threads = 2});
  std::optional<Reader> reader(std::in_place, file, DecodeOptions{.threads = 2});
  Image image(1000, 600, PixelFormat::rgb);
  reader->read_rows(rows_of(image.view(), 0, 300));
  const pid_t child = fork();
  if (child == 0) {
    alarm(60);
    reader->read_rows(rows_of(image.view(), 300, 300));
    const bool is_right = same_pixels(image, decode(file).image) && encoder->encode(picture.view()) == file;
    reader.reset();
    encoder.reset();
    _exit(is_right ? 0 : 1);
  }
  int status = -1;
  waitpid(child, &status, 0);
  CHECK(status == 0);
}
#endif

}  // namespace
}  // namespace jfif::test
