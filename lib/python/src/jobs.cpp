#include "jobs.hpp"

#include <atomic>
#include <deque>
#include <future>

#include "errors.hpp"

namespace jfif::python {
namespace {

/// Codecs on loan from those that earlier calls have left, whose tables and buffers are ready. The GIL guards
/// the store, so a forked child finds it in order.
class Loan {
 public:
  /// Codecs that start threads of their own must not be kept, so that the package leaves none running between
  /// calls.
  explicit Loan(bool is_kept) : is_kept_(is_kept) {
    if (!is_kept_ || store().empty()) return;
    codecs = std::move(store().back());
    store().pop_back();
  }
  Loan(const Loan&) = delete;
  Loan& operator=(const Loan&) = delete;
  ~Loan() {
    if (is_kept_ && store().size() < store().capacity()) store().push_back(std::move(codecs));
  }

  Codecs codecs;

 private:
  static std::vector<Codecs>& store() {
    static std::vector<Codecs> idle = [] {
      std::vector<Codecs> room;
      room.reserve(default_threads());
      return room;
    }();
    return idle;
  }

  bool is_kept_;
};

struct Item {
  std::unique_ptr<Job> job;
  std::exception_ptr failure;
};

/// Threads take the items in order, so all before a failure are done when they stop at it.
class Batch {
 public:
  Batch(std::span<Item> items, unsigned threads, bool goes_on)
      : items_(items), goes_on_(goes_on), pool_(threads) {
    for (const Item& item : items) costs_.push_back(item.job ? item.job->cost() : 0);
    while (loans_.size() < std::min<std::size_t>(pool_.size(), items.size())) loans_.emplace_back(true);
  }
  Batch(const Batch&) = delete;
  Batch& operator=(const Batch&) = delete;
  ~Batch() {
    is_interrupted_ = true;
    if (done_.valid()) without_gil([this] { done_.wait(); });
  }

  /// Another thread is the pool's caller. This one only waits, to be free for signals.
  void run() {
    if (items_.empty()) return;
    done_ = std::async(std::launch::async, [this] {
      pool_.for_each(costs_, [this](const ThreadPool::Item& turn) { work(turn); });
    });
    while (without_gil([this] { return done_.wait_for(signal_interval); }) != std::future_status::ready)
      check_signals();
    try {
      done_.get();
    } catch (const Stop&) {  // The item has its failure.
    }
  }

 private:
  struct Stop : std::exception {};

  void work(const ThreadPool::Item& turn) {
    Item& item = items_[turn.index];
    try {
      while (item.job && !is_interrupted_ &&
             !item.job->run(loans_[turn.worker].codecs, turn.threads, &pool_)) {
      }
    } catch (...) {
      item.failure = std::current_exception();
    }
    if (is_interrupted_ || (item.failure && !goes_on_)) throw Stop();
  }

  std::span<Item> items_;
  bool goes_on_;
  ThreadPool pool_;
  std::vector<std::uint64_t> costs_;
  std::deque<Loan> loans_;  // For each worker.
  std::atomic<bool> is_interrupted_ = false;
  std::future<void> done_;
};

}  // namespace

nb::tuple run_job(Job& job, unsigned threads) {
  Loan loan(threads == 1);
  while (!without_gil([&] { return job.run(loan.codecs, threads, nullptr); })) check_signals();
  return job.finish();
}

nb::list run_batch(std::size_t count, const JobMaker& make, unsigned threads, bool goes_on) {
  std::vector<Item> items;
  items.reserve(count);
  while (items.size() < count && (goes_on || items.empty() || items.back().job)) {
    check_signals();
    Item& item = items.emplace_back();
    try {
      item.job = make(items.size() - 1);
    } catch (const nb::python_error& error) {
      if (!error.matches(PyExc_Exception)) throw;
      item.failure = std::current_exception();
    } catch (const std::exception&) {
      item.failure = std::current_exception();
    }
  }

  constexpr unsigned most_threads = 1024;
  Batch(items, std::min(threads, most_threads), goes_on).run();

  nb::list outcomes;
  for (Item& item : items) {
    outcomes.append(item.failure ? outcome(exception_for(item.failure)) : item.job->finish());
    if (item.failure && !goes_on) break;
    item.job.reset();
  }
  return outcomes;
}

}  // namespace jfif::python
