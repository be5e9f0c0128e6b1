// Runs the work on pictures without the GIL: one picture, or a batch on many threads.
#pragma once

#include <jfif/jfif.hpp>

#include "interpreter.hpp"

namespace jfif::python {

struct Codecs {
  Decoder decoder;
  Encoder encoder;
};

/// The work on one picture. All but run() is called with the GIL.
class Job {
 public:
  virtual ~Job() = default;
  /// Returns false if its input has yet to come: call it again.
  [[nodiscard]] virtual bool run(Codecs& codecs, unsigned threads, ThreadPool* pool) = 0;
  /// For ThreadPool::for_each(), or 0 if it is not known.
  [[nodiscard]] virtual std::uint64_t cost() const { return 0; }
  /// An outcome().
  [[nodiscard]] virtual nb::tuple finish() = 0;
};

[[nodiscard]] nb::tuple run_job(Job& job, unsigned threads);

using JobMaker = std::function<std::unique_ptr<Job>(std::size_t index)>;

/// Gives an outcome for each job, with an exception for the value of one that has failed. Unless it
/// `goes_on`, the list ends with the first such.
[[nodiscard]] nb::list run_batch(std::size_t count, const JobMaker& make, unsigned threads, bool goes_on);

}  // namespace jfif::python
