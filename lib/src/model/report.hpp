#pragma once

#include <optional>
#include <vector>

#include "model/pixels.hpp"
#include "model/rules.hpp"

namespace jfif {

/// A broken rule that cannot be worked around.
class Fault : public Error {
 public:
  Fault(const Rule& rule, std::uint64_t offset, const std::string& message,
        ErrorCode code = ErrorCode::corrupt)
      : Error(code, message, offset, rule.name), rule_(&rule) {}

  [[nodiscard]] const Rule& rule() const { return *rule_; }

 private:
  const Rule* rule_;
};

/// Collects the broken rules that reading has worked around.
class Report {
 public:
  enum class Mode : std::uint8_t { lenient, failing_on_damage, strict, checking };

  explicit Report(Mode mode) : mode_(mode) {}
  static Report for_decoding(bool strict) { return Report(strict ? Mode::strict : Mode::lenient); }
  static Report for_decoding(const DecodeOptions& options) {
    return options.fail_on_damage && !options.strict ? Report(Mode::failing_on_damage)
                                                     : for_decoding(options.strict);
  }

  /// Without `lost` rows it is a harmless oddity. In strict mode, this throws.
  void add(const Rule& rule, std::uint64_t offset, std::string message, RowRange lost = {}) {
    add(rule, offset, std::move(message), lost, Verdict::valid);
  }
  /// For the checker: a fault that is worse than its rule alone says.
  void add(const Fault& fault, Verdict least) { add(fault.rule(), fault.offset(), fault.what(), {}, least); }
  void add(const Fault& fault, RowRange lost = {}) { add(fault.rule(), fault.offset(), fault.what(), lost); }
  /// Damage that may spoil any row. Before the picture's height is known, it waits for that.
  void add_damage(const Rule& rule, std::uint64_t offset, const std::string& message);

  /// Upsampling carries damage `margin` rows beyond its blocks.
  void begin_picture(std::uint32_t height, std::uint32_t margin);
  /// From now on, only what spoils some of these rows counts as damage.
  void watch(RowRange rows) { watched_ = rows; }

  [[nodiscard]] bool is_strict() const { return mode_ == Mode::strict; }
  [[nodiscard]] bool is_checking() const { return mode_ == Mode::checking; }
  /// Also outside the rows that are watched.
  [[nodiscard]] bool has_seen_damage() const { return has_seen_damage_; }
  [[nodiscard]] const std::vector<Warning>& warnings() const { return warnings_; }
  [[nodiscard]] std::vector<Finding> findings() const;

 private:
  struct Judgement {
    const Rule* rule;
    Verdict verdict;
  };

  void add(const Rule& rule, std::uint64_t offset, std::string message, RowRange lost, Verdict least);

  Mode mode_;
  std::uint32_t height_ = 0;
  std::uint32_t margin_ = 0;
  std::optional<Fault> early_damage_;
  bool has_seen_damage_ = false;
  RowRange watched_{0, UINT32_MAX};
  std::vector<Warning> warnings_;
  std::vector<Judgement> judgements_;  // One for each warning.
};

}  // namespace jfif
