// The options that several calls have. src/types.ts declares the same names.
#pragma once

#include "values.hpp"

namespace jfif::js {

/// Reads a call's options, and owns what they point to.
class OptionReader : public ObjectReader {
 public:
  explicit OptionReader(Value options) : ObjectReader({options, "the options"}) {}

  /// For a call's `tables`.
  Bytes tables() {
    (*this)("tables", tables_);
    return tables_;
  }

  /// For a call's `cancellation`.
  const Cancellation* timeout() {
    std::optional<double> milliseconds;
    (*this)("timeout", milliseconds);
    if (!milliseconds) return nullptr;
    constexpr double a_year = 3e10;
    const std::chrono::duration<double, std::milli> time(*milliseconds > 0 ? std::min(*milliseconds, a_year)
                                                                           : 0);
    return &deadline_.emplace(Cancellation::Clock::now() +
                              std::chrono::duration_cast<Cancellation::Clock::duration>(time));
  }

  /// All but the format.
  void decoding(DecodeOptions& options) {
    ObjectReader& take = *this;
    take("scale", options.scale);
    take("orient", options.orient);
    take("orientation", options.orientation);
    take("crop", options.crop);
    take("size", options.size);
    take("fit", options.fit);
    take("fill", options.fill);
    take("filter", options.filter);
    take("draft", options.draft);
    take("flip", options.flip);
    take("strict", options.strict);
    take("failOnDamage", options.fail_on_damage);
    take("limits", options.limits);
    options.tables = tables();
    options.cancellation = timeout();
  }

 private:
  Copy tables_;
  std::optional<Cancellation> deadline_;
};

}  // namespace jfif::js
