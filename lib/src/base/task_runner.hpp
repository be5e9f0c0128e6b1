#pragma once

#include <cstdint>
#include <functional>
#include <jfif/cancellation.hpp>
#include <memory>

#include "base/backoff.hpp"

namespace jfif {

class ThreadPool;

/// What all options say about how the work is to run.
struct Execution {
  template <class Options>
  static Execution of(const Options& options) {
    return {options.threads, options.cancellation, options.pool};
  }

  /// 0 is every core, or all of the pool.
  unsigned threads = 1;
  const Cancellation* cancellation = nullptr;
  ThreadPool* pool = nullptr;
};

/// Runs one picture's tasks on the calling thread and on a pool's: the one in the options, or else one that
/// lives as long as the runner. It goes on working in a process that was forked between two calls.
class TaskRunner {
 public:
  /// `worker` is below size(), and no two running tasks share one: use it to pick scratch memory.
  using Task = std::function<void(std::size_t index, unsigned worker)>;

  TaskRunner();
  TaskRunner(const TaskRunner&) = delete;
  TaskRunner& operator=(const TaskRunner&) = delete;
  ~TaskRunner();

  /// Begins a picture, with no more workers than its pixels can keep busy. Until the first, it has one
  /// worker: the caller. Between pictures, call nothing else, as the last one's options may be gone.
  void start(const Execution& execution, std::uint64_t pixels);

  [[nodiscard]] unsigned size() const { return size_; }

  /// Runs task(0) to task(count - 1) and waits for them. The caller does `meanwhile` before it joins in,
  /// which hides serial work behind the tasks. An exception from any of them is rethrown here.
  void run(std::size_t count, const Task& task, const std::function<void()>& meanwhile = {});

  /// run() does this before each task. Longer work should do it every millisecond or so, on any worker. With
  /// a deadline it reads the clock.
  void throw_if_cancelled() const {
    if (cancellation_ != nullptr) cancellation_->throw_if_cancelled();
  }

 private:
  unsigned size_ = 1;
  const Cancellation* cancellation_ = nullptr;
  class Scheduler* scheduler_ = nullptr;
  std::unique_ptr<ThreadPool> own_pool_;
  Backoff waking_;
};

}  // namespace jfif
