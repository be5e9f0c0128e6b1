#include "base/task_runner.hpp"

#include <algorithm>
#include <jfif/thread_pool.hpp>

#include "base/compiler.hpp"
#include "base/scheduler.hpp"

namespace jfif {
namespace {

// Starting a thread takes about as long as coding this many pixels.
constexpr std::uint64_t pixels_per_worker = 250'000;
constexpr unsigned most_workers = 256;

}  // namespace

TaskRunner::TaskRunner() = default;
TaskRunner::~TaskRunner() = default;

void TaskRunner::start(const Execution& execution, std::uint64_t pixels) {
  size_ = 1;
  cancellation_ = execution.cancellation;
  throw_if_cancelled();
  const auto useful =
      static_cast<unsigned>(std::min<std::uint64_t>(pixels / pixels_per_worker, most_workers));
  if (!has_threads || execution.threads == 1 || useful < 2) return;
  unsigned wanted = execution.threads;
  ThreadPool* pool = execution.pool;
  if (pool == nullptr) {
    if (!own_pool_) own_pool_ = std::make_unique<ThreadPool>(most_workers);
    pool = own_pool_.get();
    if (wanted == 0) wanted = available_cores();
  }
  size_ = std::min({wanted != 0 ? wanted : most_workers, pool->size(), useful});
  scheduler_ = &pool->scheduler();
  execution.pool == nullptr ? scheduler_->keep_helpers_off_this_core()
                            : scheduler_->make_way_for_first_user();
}

void TaskRunner::run(std::size_t count, const Task& task, const std::function<void()>& meanwhile) {
  const auto checked = [&](std::size_t index, unsigned worker) {
    throw_if_cancelled();
    task(index, worker);
  };
  // A forked child has none of the threads that the picture began with, and finishes it alone.
  if (has_threads && size_ > 1 && count > 1 && !scheduler_->is_from_parent_process()) {
    const Task shared = std::ref(checked);
    Scheduler::Loop(*scheduler_, Scheduler::Loop::Kind::split, count, size_, shared).run(meanwhile, waking_);
    return;
  }
  if (meanwhile) meanwhile();
  for (std::size_t index = 0; index < count; ++index) checked(index, 0);
}

}  // namespace jfif
