#include "base/scheduler.hpp"

#include <algorithm>
#include <cassert>
#include <chrono>
#include <utility>

namespace jfif {
namespace {

// Loops are often closer together than a sleeping thread takes to wake, so poll first. But not for long:
// a virtual machine's cores may be taking turns on one real core.
template <class Condition>
bool poll_briefly(Condition is_met) {
  if (is_met()) return true;
  const auto deadline = std::chrono::steady_clock::now() + std::chrono::microseconds(80);
  while (std::chrono::steady_clock::now() < deadline) {
    std::this_thread::yield();
    if (is_met()) return true;
  }
  return false;
}

}  // namespace

void Scheduler::Counter::await_change(std::uint32_t old) {
  const auto has_changed = [&] { return value_ != old; };
  if (poll_briefly(has_changed)) return;
  std::unique_lock lock(mutex_);
  ++sleepers_;
  changed_.wait(lock, has_changed);
  --sleepers_;
}

bool Scheduler::Counter::wake_all() {
  if (sleepers_ == 0) return false;
  // A sleeper that has seen the old value holds the mutex until it can be woken.
  mutex_.lock();
  mutex_.unlock();
  changed_.notify_all();
  return true;
}

Scheduler::~Scheduler() {
  is_stopping_ = true;
  work_.increment();
  work_.wake_all();
  for (std::thread& helper : helpers_) helper.join();
}

std::unique_lock<std::mutex> Scheduler::lock() {
  std::unique_lock held(mutex_, std::defer_lock);
  if (!poll_briefly([&] { return held.try_lock(); })) held.lock();
  return held;
}

void Scheduler::keep_helpers_off_this_core() {
  const std::unique_lock held = lock();
  if (const int core = current_core(); std::exchange(avoided_core_, core) != core) {
    for (std::thread& helper : helpers_) keep_off_core(helper, core);
  }
}

void Scheduler::start_helpers() {
  std::size_t wanted = 0;
  for (const Loop* loop : loops_) wanted += loop->slots_.size() - 1;
  try {
    while (helpers_.size() < std::min<std::size_t>(wanted, most_helpers_)) {
      const auto number = static_cast<unsigned>(helpers_.size()) + 1;
      keep_off_core(helpers_.emplace_back([this, number] { serve(number); }), avoided_core_);
    }
  } catch (const std::exception&) {  // The system allows no more threads. Fewer give the same result.
    most_helpers_ = static_cast<unsigned>(helpers_.size());
  }
}

void Scheduler::serve(unsigned number) {
  for (std::uint32_t seen = work_.value(); !is_stopping_; seen = work_.value()) {
    if (!help(0, number)) work_.await_change(seen);
  }
}

void Scheduler::Loop::Slot::assign(std::size_t first, std::size_t end) {
  assert(end <= UINT32_MAX);
  left_ = {static_cast<std::uint32_t>(first), static_cast<std::uint32_t>(end)};
}

std::optional<std::size_t> Scheduler::Loop::Slot::take(bool from_front) {
  for (Range old = left_; old.first != old.end;) {
    const Range rest = from_front ? Range{old.first + 1, old.end} : Range{old.first, old.end - 1};
    if (left_.compare_exchange_weak(old, rest)) return from_front ? old.first : rest.end;
  }
  return std::nullopt;
}

Scheduler::Loop::Loop(Scheduler& scheduler, Kind kind, std::size_t count, unsigned workers, const Task& task)
    : scheduler_(scheduler), kind_(kind), task_(task), slots_(workers) {
  const std::size_t ranges = kind == Kind::split ? workers : 1;
  for (std::size_t i = 0; i < ranges; ++i) slots_[i].assign(count * i / ranges, count * (i + 1) / ranges);
  slots_[0].is_taken = true;
  {
    const std::unique_lock held = scheduler.lock();
    serial_ = scheduler.next_serial_++;
    scheduler.loops_.push_back(this);
    scheduler.start_helpers();
  }
  scheduler.work_.increment();
  if (kind == Kind::ordered) scheduler.work_.wake_all();
}

// A helper that keeps its number finds that worker's scratch memory in its own cache.
unsigned Scheduler::Loop::admit(unsigned preferred_worker) {
  const bool is_free = preferred_worker < slots_.size() && !slots_[preferred_worker].is_taken;
  const auto slot = is_free ? slots_.begin() + static_cast<std::ptrdiff_t>(preferred_worker)
                            : std::ranges::find(slots_, false, &Slot::is_taken);
  if (is_drained_ || slot == slots_.end()) return 0;
  slot->is_taken = true;
  ++busy_helpers_;
  return static_cast<unsigned>(slot - slots_.begin());
}

template <class BeforeTask>
void Scheduler::Loop::work(unsigned worker, BeforeTask before_task) {
  try {
    for (std::size_t turn = 0; turn < slots_.size(); ++turn) {
      Slot& slot = slots_[(worker + turn) % slots_.size()];
      while (const std::optional<std::size_t> index = slot.take(turn == 0 || kind_ == Kind::ordered)) {
        before_task();
        task_(*index, worker);
      }
    }
    is_drained_ = true;
  } catch (...) {
    slots_[worker].failure = std::current_exception();
    if (kind_ == Kind::ordered) slots_[0].assign(0, 0);
  }
}

bool Scheduler::help(std::uint64_t first_serial, unsigned preferred_worker) {
  std::unique_lock held = lock();
  for (Loop* loop : loops_) {
    const unsigned worker = loop->serial_ >= first_serial ? loop->admit(preferred_worker) : 0;
    if (worker == 0) continue;
    held.unlock();
    loop->work(worker, [loop] {
      if (!loop->was_helped_) loop->was_helped_ = true;
    });
    Counter& awaited = loop->awaited();
    if (--loop->busy_helpers_ == 0) {  // From here on the loop may be gone.
      awaited.increment();
      awaited.wake_all();
    }
    return true;
  }
  return false;
}

// Where the workers take turns on one real core, one of them does the whole loop, and waking the others only
// costs time. While that goes on, they are woken more and more seldom.
void Scheduler::Loop::run(const std::function<void()>& meanwhile, Backoff& waking) {
  bool has_tried = false;
  bool has_woken = false;
  bool lost_core = false;
  const auto wake_helpers = [&] {
    if (has_tried || !waking.allows_try(Backoff::Clock::now())) return;
    has_tried = true;
    has_woken = scheduler_.work_.wake_all();
    // Helpers that have come and gone already ran in the caller's place.
    lost_core = busy_helpers_ == 0 && was_helped_;
  };
  wake_helpers();
  if (meanwhile) meanwhile();
  work(0, wake_helpers);
  close();
  if (has_tried && was_helped_ && !lost_core) {
    waking.note_success();
  } else if (has_woken) {
    waking.note_failure(Backoff::Clock::now());
  }
  rethrow();
}

void Scheduler::Loop::finish() {
  work(0, [] {});
  // Later loops include all that the running tasks have opened, but not the batch that this one is part of,
  // whose next item would keep it waiting.
  for (std::uint32_t seen = awaited().value(); busy_helpers_ != 0; seen = awaited().value()) {
    if (!scheduler_.help(serial_ + 1, 0)) awaited().await_change(seen);
  }
  close();
  rethrow();
}

void Scheduler::Loop::close() {
  if (!std::exchange(is_open_, false)) return;
  {
    const std::unique_lock held = scheduler_.lock();
    std::erase(scheduler_.loops_, this);
  }
  for (std::uint32_t seen = awaited().value(); busy_helpers_ != 0; seen = awaited().value()) {
    awaited().await_change(seen);
  }
}

void Scheduler::Loop::rethrow() const {
  for (const Slot& slot : slots_) {
    if (slot.failure) std::rethrow_exception(slot.failure);
  }
}

}  // namespace jfif
