// What `jfif optimize` reports: a line for each file, and the total.
#pragma once

#include <array>
#include <mutex>
#include <optional>

#include "common/progress.hpp"
#include "jfif/job.hpp"
#include "jfif/json_lines.hpp"

namespace jfif::cli {

enum class Verdict : std::uint8_t { optimized, unchanged, skipped, damaged, failed };

struct Saving {
  /// Takes the exception that is being handled.
  void fail(const Limits& limits);

  std::string file;
  /// Unless it is the file itself.
  std::string output{};
  Verdict verdict = Verdict::unchanged;
  /// Known once the file has been read.
  std::optional<std::uint64_t> bytes_before{};
  std::uint64_t bytes_after = 0;
  bool is_progressive = false;
  bool is_turned = false;
  bool is_stale = false;
  /// If it was re-encoded with loss.
  std::optional<double> score{};
  Remarks remarks{};
  std::vector<Warning> notes{};
  Warning error{};
  std::string failure{};  // The error, with the name of the file that it concerns.
};

class Savings {
 public:
  explicit Savings(const CommonOptions& options) : options_(options) {}

  /// Prints it. Any thread may call it.
  void add(const Saving& saving);
  /// Prints the total. Throws if the JSON could not be written.
  Status finish(const LeftOut& left_out);

 private:
  void print(const Saving& saving) const;
  [[nodiscard]] std::string words_for_count(Verdict verdict) const;
  [[nodiscard]] std::size_t count_of(Verdict verdict) const {
    return counts_[static_cast<std::size_t>(verdict)];
  }

  const CommonOptions& options_;
  Stopwatch stopwatch_;
  std::mutex mutex_;
  std::array<std::size_t, 5> counts_{};
  std::size_t reencoded_ = 0;
  std::size_t turned_ = 0;
  std::size_t stale_ = 0;
  std::uint64_t bytes_before_ = 0;
  std::uint64_t bytes_after_ = 0;
  JsonPrinter json_;
};

}  // namespace jfif::cli
