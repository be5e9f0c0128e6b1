// One verdict for each of many files, as a line of text or of CSV.
#pragma once

#include <array>
#include <jfif/check.hpp>

namespace jfif::cli {

struct AuditEntry {
  static AuditEntry of(std::string file, std::span<const Finding> findings, std::string fingerprint);

  [[nodiscard]] bool is_lost() const { return verdict >= jfif::Verdict::damaged; }
  [[nodiscard]] std::string text(bool with_fingerprint, bool with_colour) const;
  [[nodiscard]] std::string csv() const;
  static constexpr const char* csv_heading = "file,verdict,fingerprint,rule,reason\n";

  std::string file;
  jfif::Verdict verdict = jfif::Verdict::valid;
  std::string fingerprint{};
  /// Of the first finding that leads to the verdict.
  std::string_view rule{};
  std::string reason{};
};

class VerdictCounts {
 public:
  void add(jfif::Verdict verdict) { ++counts_[static_cast<std::size_t>(verdict)]; }
  /// "3 files: 2 valid, 1 damaged".
  [[nodiscard]] std::string in_words() const;

 private:
  std::array<std::size_t, 5> counts_{};
};

}  // namespace jfif::cli
