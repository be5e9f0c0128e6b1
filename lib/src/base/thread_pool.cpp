#include "base/thread_pool.hpp"

#include <algorithm>
#include <chrono>
#include <system_error>
#include <utility>

#if defined(__linux__) && defined(__GLIBC__)
#include <pthread.h>
#include <sched.h>
#endif

namespace jfif {
namespace {

// Starting a thread takes about as long as coding this many pixels.
constexpr std::uint64_t pixels_per_worker = 250'000;
constexpr unsigned most_workers = 256;

// Batches are often closer together than a sleeping thread takes to wake, so poll first. But not for long:
// a virtual machine's cores may be taking turns on one real core.
void await_change(const std::atomic<std::uint32_t>& value, std::uint32_t old) {
  const auto deadline = std::chrono::steady_clock::now() + std::chrono::microseconds(80);
  while (value.load(std::memory_order_acquire) == old) {
    if (std::chrono::steady_clock::now() < deadline) {
      std::this_thread::yield();
    } else {
      value.wait(old, std::memory_order_acquire);
    }
  }
}

// Linux may queue a new thread behind its creator for milliseconds, which is longer than a picture takes.
void keep_off_this_core([[maybe_unused]] std::thread& helper) {
#if defined(__linux__) && defined(__GLIBC__)
  cpu_set_t cores;
  const int current = sched_getcpu();
  if (current < 0 || sched_getaffinity(0, sizeof cores, &cores) != 0) return;
  CPU_CLR(static_cast<std::size_t>(current), &cores);
  if (CPU_COUNT(&cores) != 0) pthread_setaffinity_np(helper.native_handle(), sizeof cores, &cores);
#endif
}

}  // namespace

ThreadPool::ThreadPool(unsigned requested, std::uint64_t pixels) {
  const std::uint64_t useful = std::min<std::uint64_t>(pixels / pixels_per_worker, most_workers);
  if (requested == 1 || useful < 2) return;
  const std::uint64_t wanted = requested != 0 ? requested : std::thread::hardware_concurrency();
  shares_ = std::vector<Share>(std::min(wanted, useful));
  helpers_.reserve(shares_.size());
  for (unsigned worker = 1; worker < shares_.size(); ++worker) {
    try {
      keep_off_this_core(helpers_.emplace_back([this, worker] { serve(worker); }));
    } catch (const std::system_error&) {
      break;  // The system allows no more threads. Fewer give the same result.
    }
  }
}

ThreadPool::~ThreadPool() {
  if (helpers_.empty()) return;
  leaving_ = true;
  batch_ += 2;
  batch_.notify_all();
  for (std::thread& helper : helpers_) helper.join();
}

void ThreadPool::run(std::size_t count, const Task& task, const std::function<void()>& meanwhile) {
  if (helpers_.empty() || count <= 1) {
    if (meanwhile) meanwhile();
    for (std::size_t index = 0; index < count; ++index) task(index, 0);
    return;
  }
  for (unsigned worker = 0; worker < size(); ++worker) {
    shares_[worker].next = count * worker / size();
    shares_[worker].end = count * (worker + 1) / size();
  }
  task_ = &task;
  ++batch_;
  batch_.notify_all();

  std::exception_ptr failure;
  try {
    if (meanwhile) meanwhile();
  } catch (...) {
    failure = std::current_exception();
  }
  work(0);
  // Only helpers that have joined in are waited for. One that the system has not run yet costs nothing.
  ++batch_;
  while (const std::uint32_t busy = busy_helpers_.load()) await_change(busy_helpers_, busy);
  for (Share& share : shares_) {
    if (share.failure) failure = std::exchange(share.failure, nullptr);
  }
  if (failure) std::rethrow_exception(failure);
}

void ThreadPool::serve(unsigned worker) {
  for (std::uint32_t seen = 0; !leaving_;) {
    await_change(batch_, seen);
    ++busy_helpers_;
    seen = batch_;
    if (seen % 2 == 1) work(worker);
    if (--busy_helpers_ == 0) busy_helpers_.notify_one();
  }
}

void ThreadPool::work(unsigned worker) {
  try {
    for (unsigned step = 0; step < size(); ++step) {
      Share& share = shares_[(worker + step) % size()];
      for (std::size_t index = share.next++; index < share.end; index = share.next++) (*task_)(index, worker);
    }
  } catch (...) {
    shares_[worker].failure = std::current_exception();
  }
}

}  // namespace jfif
