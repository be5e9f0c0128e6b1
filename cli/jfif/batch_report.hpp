// What encode, decode and transform report: a line for each output, and a summary.
#pragma once

#include <atomic>

#include "common/progress.hpp"
#include "jfif/json_lines.hpp"
#include "jfif/plan.hpp"

namespace jfif::cli {

/// "photo.png: skipped, photo.jpg exists".
std::string words_for_skipping(const std::string& input, const std::string& output, bool is_stale);
/// " (2 stale, which --update would redo)", or nothing.
std::string words_for_stale(std::size_t count);

/// Any thread may add to it.
class BatchReport {
 public:
  explicit BatchReport(const CommonOptions& options) : options_(options) {}

  void add(const Job& job, Outcome outcome, const Stopwatch& stopwatch);
  /// Takes the exception that is being handled.
  void add_failure(const Job& job);
  /// Throws if the JSON could not be written.
  Status finish(const Plan& plan);

 private:
  const CommonOptions& options_;
  Stopwatch stopwatch_;
  JsonPrinter json_;
  std::atomic<std::size_t> written_ = 0;
  std::atomic<std::size_t> damaged_ = 0;  // Of the written.
  std::atomic<std::size_t> skipped_ = 0;
  std::atomic<std::size_t> stale_ = 0;  // Of the skipped.
  std::atomic<std::size_t> failed_ = 0;
};

}  // namespace jfif::cli
