#include "jobs.hpp"

#include <atomic>
#include <future>

#include "errors.hpp"

namespace jfif::python {
namespace {

/// Codecs on loan from those that earlier calls have left, whose tables and buffers are ready. The GIL guards
/// the store, so a forked child finds it in order.
class Loan {
 public:
  /// Codecs that start threads are not kept, so that the package leaves none running between calls.
  explicit Loan(unsigned threads) : is_kept_(threads == 1) {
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
  Batch(std::span<Item> items, bool goes_on) : items_(items), goes_on_(goes_on) {}
  Batch(const Batch&) = delete;
  Batch& operator=(const Batch&) = delete;
  ~Batch() {
    is_cancelled_ = true;
    without_gil([this] { workers_.clear(); });
  }

  /// The calling thread only waits, to be free for signals.
  void run(unsigned threads) {
    const auto count = static_cast<unsigned>(std::min<std::size_t>(threads, items_.size()));
    for (unsigned i = 0; i < count; ++i) {
      try {
        start_worker(threads / count);
      } catch (const std::system_error&) {
        if (workers_.empty()) throw;
        break;  // Those that have started do it all.
      }
    }
    while (!without_gil([this] { return wait(); })) check_signals();
  }

 private:
  void start_worker(unsigned threads) {
    Codecs& codecs = loans_.emplace_back(std::make_unique<Loan>(threads))->codecs;
    workers_.push_back(std::async(std::launch::async, [this, &codecs, threads] { work(codecs, threads); }));
  }

  void work(Codecs& codecs, unsigned threads) {
    for (std::size_t index = next_++; index < items_.size() && !is_cancelled_; index = next_++) {
      Item& item = items_[index];
      try {
        while (item.job && !item.job->run(codecs, threads) && !is_cancelled_) {
        }
      } catch (...) {
        item.failure = std::current_exception();
        if (!goes_on_) next_ = items_.size();
      }
    }
  }

  [[nodiscard]] bool wait() const {
    const auto deadline = std::chrono::steady_clock::now() + signal_interval;
    return std::ranges::all_of(workers_, [deadline](const std::future<void>& worker) {
      return worker.wait_until(deadline) == std::future_status::ready;
    });
  }

  std::span<Item> items_;
  bool goes_on_;
  std::atomic<std::size_t> next_ = 0;
  std::atomic<bool> is_cancelled_ = false;
  std::vector<std::unique_ptr<Loan>> loans_;
  std::vector<std::future<void>> workers_;
};

}  // namespace

nb::tuple run_job(Job& job, unsigned threads) {
  Loan loan(threads);
  while (!without_gil([&] { return job.run(loan.codecs, threads); })) check_signals();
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
  Batch(items, goes_on).run(threads == 0 ? default_threads() : std::min(threads, most_threads));

  nb::list outcomes;
  for (Item& item : items) {
    outcomes.append(item.failure ? outcome(exception_for(item.failure)) : item.job->finish());
    if (item.failure && !goes_on) break;
    item.job.reset();
  }
  return outcomes;
}

}  // namespace jfif::python
