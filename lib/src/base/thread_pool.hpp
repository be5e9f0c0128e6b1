#pragma once

#include <cstdint>
#include <functional>
#include <memory>

namespace jfif {

class Crew;

/// Runs batches of tasks on the calling thread and on helpers that live as long as the pool. It goes on
/// working in a process that was forked between two batches.
class ThreadPool {
 public:
  /// `worker` is below size(), and no two running tasks share one: use it to pick scratch memory.
  using Task = std::function<void(std::size_t index, unsigned worker)>;

  ThreadPool();
  ThreadPool(const ThreadPool&) = delete;
  ThreadPool& operator=(const ThreadPool&) = delete;
  ~ThreadPool();

  /// From now on uses up to `requested` workers (0 for every core), but no more than `pixels` can keep busy.
  /// It starts the helpers that are missing. Until then, it has one worker: the caller.
  void engage(unsigned requested, std::uint64_t pixels);

  [[nodiscard]] unsigned size() const { return size_; }

  /// Runs task(0) to task(count - 1) and waits for them. The caller does `meanwhile` before it joins in,
  /// which hides serial work behind the batch. An exception from any of them is rethrown here.
  void run(std::size_t count, const Task& task, const std::function<void()>& meanwhile = {});

 private:
  void abandon_crew_if_forked();

  unsigned size_ = 1;
  std::unique_ptr<Crew> crew_;
  long process_ = 0;  // That the crew's threads are in.
};

}  // namespace jfif
