#pragma once

#include <atomic>
#include <condition_variable>
#include <cstdint>
#include <exception>
#include <functional>
#include <mutex>
#include <thread>
#include <vector>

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
  /// A worker's own part of the batch. Neighbouring tasks share data, so it takes these first and only
  /// then helps with the others'.
  struct alignas(64) Share {
    std::atomic<std::size_t> next = 0;
    std::size_t end = 0;
    std::exception_ptr failure;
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
  void work(unsigned worker);

  unsigned size_ = 1;
  int avoided_core_ = -1;
  std::vector<Share> shares_;
  const Task* task_ = nullptr;
  std::atomic<bool> leaving_ = false;
  Counter batch_;  // Odd while a batch is open.
  Counter busy_helpers_;
  std::vector<std::thread> helpers_;
};

}  // namespace jfif
