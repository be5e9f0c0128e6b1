#include "base/crew.hpp"

#include <algorithm>
#include <cassert>
#include <chrono>
#include <system_error>
#include <utility>

#include "base/cores.hpp"

namespace jfif {

// Batches are often closer together than a sleeping thread takes to wake, so poll first. But not for long:
// a virtual machine's cores may be taking turns on one real core.
void Crew::Counter::await_change(std::uint32_t old) {
  const auto deadline = std::chrono::steady_clock::now() + std::chrono::microseconds(80);
  while (value_ == old && std::chrono::steady_clock::now() < deadline) std::this_thread::yield();
  if (value_ != old) return;
  std::unique_lock lock(mutex_);
  ++sleepers_;
  changed_.wait(lock, [&] { return value_ != old; });
  --sleepers_;
}

void Crew::Counter::wake_all() {
  if (sleepers_ == 0) return;
  // A sleeper that has seen the old value holds the mutex until it can be woken.
  mutex_.lock();
  mutex_.unlock();
  changed_.notify_all();
}

unsigned Crew::muster(unsigned wanted) {
  if (shares_.size() < wanted) shares_ = std::vector<Share>(wanted);

  // Linux may queue a helper behind the caller for milliseconds, which is longer than a picture takes.
  if (const int core = current_core(); std::exchange(avoided_core_, core) != core) {
    for (std::thread& helper : helpers_) keep_off_core(helper, core);
  }
  for (auto worker = static_cast<unsigned>(helpers_.size()) + 1; worker < wanted; ++worker) {
    try {
      keep_off_core(helpers_.emplace_back([this, worker] { serve(worker); }), avoided_core_);
    } catch (const std::system_error&) {
      break;  // The system allows no more threads. Fewer give the same result.
    }
  }
  return size_ = std::min(wanted, static_cast<unsigned>(helpers_.size()) + 1);
}

Crew::~Crew() {
  if (helpers_.empty()) return;
  leaving_ = true;
  batch_.add(2);
  batch_.wake_all();
  for (std::thread& helper : helpers_) helper.join();
}

void Crew::run(std::size_t count, const Task& task, const std::function<void()>& meanwhile) {
  assert(batch_.value() % 2 == 0 && "a task may not start a batch");
  for (unsigned worker = 0; worker < size_; ++worker) {
    shares_[worker].next = count * worker / size_;
    shares_[worker].end = count * (worker + 1) / size_;
  }
  task_ = &task;
  batch_.add(1);
  batch_.wake_all();

  std::exception_ptr failure;
  try {
    if (meanwhile) meanwhile();
  } catch (...) {
    failure = std::current_exception();
  }
  work(0);
  // Only helpers that have joined in are waited for. One that the system has not run yet costs nothing.
  batch_.add(1);
  while (const std::uint32_t busy = busy_helpers_.value()) busy_helpers_.await_change(busy);
  for (Share& share : shares_) {
    if (share.failure) failure = std::exchange(share.failure, nullptr);
  }
  if (failure) std::rethrow_exception(failure);
}

void Crew::serve(unsigned worker) {
  for (std::uint32_t seen = 0; !leaving_;) {
    batch_.await_change(seen);
    busy_helpers_.add(1);
    seen = batch_.value();
    if (seen % 2 == 1 && worker < size_) work(worker);
    if (busy_helpers_.add(-1) == 0) busy_helpers_.wake_all();
  }
}

void Crew::work(unsigned worker) {
  try {
    for (unsigned turn = 0; turn < size_; ++turn) {
      Share& share = shares_[(worker + turn) % size_];
      for (std::size_t index = share.next++; index < share.end; index = share.next++) (*task_)(index, worker);
    }
  } catch (...) {
    shares_[worker].failure = std::current_exception();
  }
}

}  // namespace jfif
