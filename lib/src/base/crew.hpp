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

namespace jfif {

/// A ThreadPool's helper threads, and all that they share with the caller.
class Crew {
 public:
  using Task = std::function<void(std::size_t index, unsigned worker)>;

  Crew() = default;
  Crew(const Crew&) = delete;
  Crew& operator=(const Crew&) = delete;
  ~Crew();

  /// Starts the helpers that are missing. Returns how many workers, with the caller, will take part from now
  /// on.
  unsigned muster(unsigned wanted);

  /// As ThreadPool::run().
  void run(std::size_t count, const Task& task, const std::function<void()>& meanwhile);

 private:
  /// A worker's own part of the batch. A task shares data with its neighbours and prefetches for the next,
  /// so the owner takes them in order, and those who help out take them from the back.
  class alignas(64) Share {
   public:
    void assign(std::size_t first, std::size_t end);
    std::optional<std::size_t> take(bool from_front);

    std::exception_ptr failure;

   private:
    struct alignas(8) Range {
      std::uint32_t first;
      std::uint32_t end;
    };

    std::atomic<Range> left_{};
  };

  /// A number that threads wait on. With std::atomic's own waiting, a pool built by GCC 12 for Windows can
  /// hang.
  class Counter {
   public:
    [[nodiscard]] std::uint32_t value() const { return value_; }
    /// Returns the sum, and wakes nobody.
    std::uint32_t add(int amount) { return value_ += static_cast<std::uint32_t>(amount); }
    void wake_all();
    void await_change(std::uint32_t old);

   private:
    std::atomic<std::uint32_t> value_ = 0;
    std::atomic<unsigned> sleepers_ = 0;
    std::mutex mutex_;
    std::condition_variable changed_;
  };

  void serve(unsigned worker);
  /// Returns whether there was any task left for it.
  template <class BeforeTask>
  bool work(unsigned worker, BeforeTask before_task);

  unsigned size_ = 1;
  int avoided_core_ = -1;
  std::vector<Share> shares_;
  const Task* task_ = nullptr;
  std::atomic<bool> leaving_ = false;
  Counter batch_;  // Odd while a batch is open.
  Counter busy_helpers_;
  std::atomic<bool> was_helped_ = false;
  Backoff waking_;
  std::vector<std::thread> helpers_;
};

}  // namespace jfif
