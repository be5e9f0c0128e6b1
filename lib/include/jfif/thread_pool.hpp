#pragma once

#include <jfif/export.h>

#include <atomic>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <span>
#include <utility>

namespace jfif {

/// Threads for a batch of pictures and for the work within each to share, so that no more than size() ever
/// work. Put it in the pictures' options. Any thread may use it, and so may its own tasks. It must outlive
/// the calls that use it, and any object that was made with those options.
class ThreadPool {
 public:
  /// The caller counts as one of the threads, and the others start when they are first needed. 0 is every
  /// core. If the system allows fewer, those do the same work.
  JFIF_API explicit ThreadPool(unsigned threads = 0);
  ThreadPool(const ThreadPool&) = delete;
  ThreadPool& operator=(const ThreadPool&) = delete;
  JFIF_API ~ThreadPool();

  [[nodiscard]] unsigned size() const noexcept { return size_; }

  struct Item {
    std::size_t index = 0;
    /// Below size(). No two items that are running share one, so it can pick a Decoder or an Encoder.
    unsigned worker = 0;
    /// For the picture's options: 1, unless the threads are likely to run out of items before it is done.
    unsigned threads = 1;
  };

  /// Calls `work` for each item of a batch, starting them in order, and waits. `costs` has a guess for each,
  /// in any unit, such as its bytes. After an exception no further item starts, and it is rethrown here.
  JFIF_API void for_each(std::span<const std::uint64_t> costs, const std::function<void(const Item&)>& work);

  /// Work that has been started. Destroying it drops work that has not begun, and waits for any that has.
  class Task {
   public:
    /// Does the work, unless a thread has begun it, and rethrows its exception. The task is then empty, and
    /// an empty one returns at once. A thread that waits, here or in for_each(), helps with later tasks.
    void wait() {
      if (finish_) std::exchange(finish_, {})();
    }

    Task() = default;
    Task(Task&& other) noexcept : finish_(std::exchange(other.finish_, {})) {}
    Task& operator=(Task&& other) noexcept {
      finish_ = std::exchange(other.finish_, {});
      return *this;
    }
    ~Task() = default;

   private:
    friend class ThreadPool;
    std::function<void()> finish_;
  };

  /// For overlapping other work with a picture's.
  [[nodiscard]] JFIF_API Task start(std::function<void()> work);

 private:
  friend class TaskRunner;

  class Scheduler& scheduler();

  unsigned size_;
  std::atomic<Scheduler*> scheduler_ = nullptr;
};

}  // namespace jfif
