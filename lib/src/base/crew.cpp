#include "base/crew.hpp"

#include <algorithm>
#include <cassert>
#include <chrono>
#include <system_error>
#include <utility>

#include "base/cores.hpp"

namespace jfif {

void Crew::Share::assign(std::size_t first, std::size_t end) {
  assert(end <= UINT32_MAX);
  left_ = {static_cast<std::uint32_t>(first), static_cast<std::uint32_t>(end)};
}

std::optional<std::size_t> Crew::Share::take(bool from_front) {
  for (Range old = left_; old.first != old.end;) {
    const Range rest = from_front ? Range{old.first + 1, old.end} : Range{old.first, old.end - 1};
    if (left_.compare_exchange_weak(old, rest)) return from_front ? old.first : rest.end;
  }
  return std::nullopt;
}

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

template <class BeforeTask>
bool Crew::work(unsigned worker, BeforeTask before_task) {
  bool had_any = false;
  try {
    for (unsigned turn = 0; turn < size_; ++turn) {
      Share& share = shares_[(worker + turn) % size_];
      while (const std::optional<std::size_t> index = share.take(turn == 0)) {
        had_any = true;
        before_task();
        (*task_)(*index, worker);
      }
    }
  } catch (...) {
    shares_[worker].failure = std::current_exception();
  }
  return had_any;
}

// Where the workers take turns on one real core, one of them does the whole batch, and waking the others only
// costs time. While that goes on, they are woken more and more seldom.
void Crew::run(std::size_t count, const Task& task, const std::function<void()>& meanwhile) {
  assert(batch_.value() % 2 == 0 && "a task may not start a batch");
  for (unsigned worker = 0; worker < size_; ++worker) {
    shares_[worker].assign(count * worker / size_, count * (worker + 1) / size_);
  }
  task_ = &task;
  was_helped_ = false;
  batch_.add(1);

  bool has_woken = false;
  bool lost_core = false;
  const auto wake_helpers = [&] {
    if (has_woken || !waking_.allows_try(Backoff::Clock::now())) return;
    has_woken = true;
    batch_.wake_all();
    // Helpers that have come and gone already ran in the caller's place.
    lost_core = busy_helpers_.value() == 0 && was_helped_;
  };
  wake_helpers();
  std::exception_ptr failure;
  try {
    if (meanwhile) meanwhile();
  } catch (...) {
    failure = std::current_exception();
  }
  work(0, wake_helpers);
  // Only helpers that have joined in are waited for. One that the system has not run yet costs nothing.
  batch_.add(1);
  while (const std::uint32_t busy = busy_helpers_.value()) busy_helpers_.await_change(busy);
  if (has_woken)
    was_helped_ && !lost_core ? waking_.note_success() : waking_.note_failure(Backoff::Clock::now());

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
    if (seen % 2 == 1 && worker < size_ && work(worker, [] {})) was_helped_ = true;
    if (busy_helpers_.add(-1) == 0) busy_helpers_.wake_all();
  }
}

}  // namespace jfif
