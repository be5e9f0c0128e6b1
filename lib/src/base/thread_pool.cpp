#include <algorithm>
#include <cmath>
#include <jfif/thread_pool.hpp>
#include <memory>

#include "base/compiler.hpp"
#include "base/scheduler.hpp"

namespace jfif {
namespace {

/// A picture that is cut up for threads which never come takes more time and memory than one that is not.
/// So an item is cut for its share of the work that has yet to start, which is what it may hope to get.
std::vector<unsigned> threads_for_items(std::span<const std::uint64_t> costs, unsigned threads) {
  std::vector<unsigned> shares(costs.size());
  double later = 0;
  for (std::size_t i = costs.size(); i-- > 0;) {
    const auto cost = static_cast<double>(std::max<std::uint64_t>(costs[i], 1));
    shares[i] = std::max(static_cast<unsigned>(std::lround(threads * cost / (cost + later))), 1U);
    later += cost;
  }
  return shares;
}

}  // namespace

ThreadPool::ThreadPool(unsigned threads) : size_(threads != 0 ? threads : available_cores()) {}

ThreadPool::~ThreadPool() {
  const Scheduler* const last = scheduler_;
  if (has_threads && last != nullptr && !last->is_from_parent_process()) delete last;
}

// Without a mutex, which a forked child could find locked.
Scheduler& ThreadPool::scheduler() {
  Scheduler* known = scheduler_;
  if (known != nullptr && !known->is_from_parent_process()) return *known;
  auto fresh = std::make_unique<Scheduler>(size_ - 1);
  return scheduler_.compare_exchange_strong(known, fresh.get()) ? *fresh.release() : *known;
}

void ThreadPool::for_each(std::span<const std::uint64_t> costs,
                          const std::function<void(const Item&)>& work) {
  const std::vector<unsigned> threads = threads_for_items(costs, size_);
  const Scheduler::Task task = [&](std::size_t index, unsigned worker) {
    work({index, worker, threads[index]});
  };
  const auto workers = static_cast<unsigned>(std::clamp<std::size_t>(costs.size(), 1, size_));
  Scheduler::Loop(scheduler(), Scheduler::Loop::Kind::ordered, costs.size(), workers, task).finish();
}

ThreadPool::Task ThreadPool::start(std::function<void()> work) {
  struct Pending {
    Pending(Scheduler& scheduler, std::function<void()> given)
        : task([call = std::move(given)](std::size_t, unsigned) { call(); }),
          loop(scheduler, Scheduler::Loop::Kind::ordered, 1, 2, task) {}

    Scheduler::Task task;
    Scheduler::Loop loop;
  };
  scheduler().make_way_for_first_user();
  Task task;
  task.finish_ = [pending = std::make_shared<Pending>(scheduler(), std::move(work))] {
    pending->loop.finish();
  };
  return task;
}

}  // namespace jfif
