#pragma once

#include <atomic>
#include <condition_variable>
#include <cstdint>
#include <exception>
#include <functional>
#include <mutex>
#include <optional>
#include <thread>
#include <vector>

#include "base/backoff.hpp"
#include "base/cores.hpp"

namespace jfif {

/// A ThreadPool's helper threads in one process, and the loops that they can join.
class Scheduler {
 public:
  using Task = std::function<void(std::size_t index, unsigned worker)>;
  class Loop;

  explicit Scheduler(unsigned most_helpers) : most_helpers_(most_helpers) {}
  Scheduler(const Scheduler&) = delete;
  Scheduler& operator=(const Scheduler&) = delete;
  ~Scheduler();

  /// A child has none of its parent's threads, so it can neither use them, join them, nor destroy what they
  /// were waiting on.
  [[nodiscard]] bool is_from_parent_process() const { return process_ != current_process(); }

  /// Linux may queue a helper behind the caller for milliseconds, which is longer than a picture takes.
  void keep_helpers_off_this_core();
  /// The same, but only for the thread that first used it. A shared pool cannot make way for every caller.
  void make_way_for_first_user() {
    if (std::this_thread::get_id() == first_user_) keep_helpers_off_this_core();
  }

 private:
  /// A number that threads wait on. With std::atomic's own waiting, a pool built by GCC 12 for Windows can
  /// hang.
  class Counter {
   public:
    [[nodiscard]] std::uint32_t value() const { return value_; }
    /// Wakes nobody.
    void increment() { ++value_; }
    /// Returns whether any thread was asleep.
    bool wake_all();
    void await_change(std::uint32_t old);

   private:
    std::atomic<std::uint32_t> value_ = 0;
    std::atomic<unsigned> sleepers_ = 0;
    std::mutex mutex_;
    std::condition_variable changed_;
  };

  std::unique_lock<std::mutex> lock();
  void start_helpers();
  void serve(unsigned number);
  /// Works on the oldest loop that has room, from this serial number on. Returns false if there is none.
  bool help(std::uint64_t first_serial, unsigned preferred_worker);

  const long process_ = current_process();
  std::atomic<bool> is_stopping_ = false;
  Counter work_;        // Changes when a loop opens, and when the last helper leaves an ordered one.
  Counter departures_;  // Changes when the last helper leaves a split loop.

  std::mutex mutex_;  // For all that follows, and for the loops' slots.
  unsigned most_helpers_;
  std::thread::id first_user_ = std::this_thread::get_id();
  int avoided_core_ = -1;
  std::uint64_t next_serial_ = 0;
  std::vector<Loop*> loops_;  // Those that are open, oldest first.
  std::vector<std::thread> helpers_;
};

/// task(0) to task(count - 1), open to helpers from construction on. Its owner, who waits for it, is worker
/// 0.
class Scheduler::Loop {
 public:
  enum class Kind : bool {
    /// Short tasks. One shares data with its neighbours and prefetches for the next, so each worker takes a
    /// range of its own in order, and then helps with the others' from the back.
    split,
    /// Tasks that may take long and open loops of their own. None starts after one has failed.
    ordered,
  };

  Loop(Scheduler& scheduler, Kind kind, std::size_t count, unsigned workers, const Task& task);
  Loop(const Loop&) = delete;
  Loop& operator=(const Loop&) = delete;
  ~Loop() { close(); }

  /// For a split loop: does `meanwhile`, works, waits, and rethrows. It wakes helpers as `waking` allows.
  void run(const std::function<void()>& meanwhile, Backoff& waking);
  /// For an ordered one: works, waits, and rethrows.
  void finish();

 private:
  friend Scheduler;

  /// A worker's place, with its range of the tasks.
  class alignas(64) Slot {
   public:
    void assign(std::size_t first, std::size_t end);
    std::optional<std::size_t> take(bool from_front);

    bool is_taken = false;
    std::exception_ptr failure;

   private:
    struct alignas(8) Range {
      std::uint32_t first;
      std::uint32_t end;
    };

    std::atomic<Range> left_{};
  };

  /// Takes a slot for a helper, and returns its number. 0 means that there is no room or no work.
  unsigned admit(unsigned preferred_worker);
  template <class BeforeTask>
  void work(unsigned worker, BeforeTask before_task);
  /// Lets no further helper in, and waits for those that are in. One that the system has not run yet costs
  /// nothing.
  void close();
  void rethrow() const;
  [[nodiscard]] Counter& awaited() const {
    return kind_ == Kind::split ? scheduler_.departures_ : scheduler_.work_;
  }

  Scheduler& scheduler_;
  const Kind kind_;
  const Task& task_;
  std::vector<Slot> slots_;
  std::uint64_t serial_ = 0;
  bool is_open_ = true;
  std::atomic<bool> is_drained_ = false;
  std::atomic<bool> was_helped_ = false;
  std::atomic<unsigned> busy_helpers_ = 0;
};

}  // namespace jfif
