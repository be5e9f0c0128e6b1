#include "base/thread_pool.hpp"

#include <algorithm>
#include <tuple>

#include "base/cores.hpp"
#include "base/crew.hpp"

namespace jfif {
namespace {

// Starting a thread takes about as long as coding this many pixels.
constexpr std::uint64_t pixels_per_worker = 250'000;
constexpr unsigned most_workers = 256;

}  // namespace

ThreadPool::ThreadPool() = default;

ThreadPool::~ThreadPool() {
  abandon_crew_if_forked();
}

// A child has none of its parent's threads, so it can neither join them nor destroy what they were waiting
// on.
void ThreadPool::abandon_crew_if_forked() {
  if (crew_ && process_ != current_process()) std::ignore = crew_.release();
}

void ThreadPool::engage(unsigned requested, std::uint64_t pixels) {
  size_ = 1;
  const auto useful =
      static_cast<unsigned>(std::min<std::uint64_t>(pixels / pixels_per_worker, most_workers));
  if (requested == 1 || useful < 2) return;
  abandon_crew_if_forked();
  if (!crew_) crew_ = std::make_unique<Crew>();
  process_ = current_process();
  size_ = crew_->muster(std::min(requested != 0 ? requested : available_cores(), useful));
}

void ThreadPool::run(std::size_t count, const Task& task, const std::function<void()>& meanwhile) {
  if (size_ > 1 && count > 1) {
    abandon_crew_if_forked();
    if (crew_) return crew_->run(count, task, meanwhile);
  }
  if (meanwhile) meanwhile();
  for (std::size_t index = 0; index < count; ++index) task(index, 0);
}

}  // namespace jfif
