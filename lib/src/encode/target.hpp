#pragma once

#include <jfif/encode.hpp>

#include "tune/quality_search.hpp"

namespace jfif::codec {

/// What options ask for in place of a quality.
struct Target {
  enum class Kind : std::uint8_t { size, psnr, ssimulacra2 };

  /// Nothing if they have none.
  static std::optional<Target> of(const EncodeOptions& options);

  /// The best file is the finest within a budget, and otherwise the smallest that reaches the value.
  [[nodiscard]] bool is_budget() const { return kind == Kind::size; }
  [[nodiscard]] bool is_met_by(double measure) const {
    return is_budget() ? measure <= value : measure >= value;
  }

  /// For tune::search_position().
  [[nodiscard]] tune::Aim aim() const;
  [[nodiscard]] double excess_of(double measure) const;

  /// For messages: "the PSNR target", and "even quality 100 gives 48.13 dB".
  [[nodiscard]] const char* name() const;
  [[nodiscard]] std::string shortfall(double nearest) const;

  Kind kind;
  double value;
};

/// Throws unless it is absent or a score that could be a target.
void require_valid_score(std::optional<double> target);

}  // namespace jfif::codec
