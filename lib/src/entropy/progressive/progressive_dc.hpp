// T.81 G.1.2.1
#pragma once

#include "entropy/progressive/progressive_scan.hpp"

namespace jfif::entropy {

class FirstDc : public Oddities {
 public:
  explicit FirstDc(const Scan& scan) : shift_(scan.approximation_low), largest_(scan.largest_coefficient()) {
    tables_.reserve(scan.members.size());
    for (const Scan::Member& member : scan.members) tables_.emplace_back(*member.dc, scan.largest_size() + 1);
  }

  void restart() { predictors_ = {}; }

  bool read(BitReader& reader, std::size_t member, Block& block) {
    BandSymbol symbol = tables_[member].guess(reader);
    if (!symbol.is_usual) [[unlikely]] {
      symbol = forgiven(tables_[member].settle(symbol, reader));
      if (symbol.length == 0) return false;
      has_large_value |= !symbol.is_usual;
    }
    const auto dc = predictors_[member] =
        static_cast<std::int16_t>(predictors_[member] + take_value(reader, symbol));
    const int value = dc * (1 << shift_);
    block[0] = static_cast<std::int16_t>(value);
    // With most bits still to come, -1 stands for any negative value.
    if (!is_valid_dc(value, largest_)) [[unlikely]] {
      has_large_dc |= dc != -1;
    }
    return true;
  }

 private:
  std::vector<BandSymbols> tables_;
  unsigned shift_;
  int largest_;
  Predictors predictors_{};
};

class RefineDc : public Oddities {
 public:
  explicit RefineDc(const Scan& scan) : shift_(scan.approximation_low) {}

  void restart() {}

  bool read(BitReader& reader, std::size_t /*member*/, Block& block) const {
    if (reader.is_empty()) reader.refill();
    block[0] = static_cast<std::int16_t>(block[0] | static_cast<int>(reader.take(1) << shift_));
    return true;
  }

 private:
  unsigned shift_;
};

}  // namespace jfif::entropy
