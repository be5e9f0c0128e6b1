#include "entropy/arithmetic/arithmetic_reader.hpp"

#include "entropy/arithmetic/arithmetic_scan.hpp"

namespace jfif::entropy {
namespace {

/// Up to the place `last`, or else 0. Searching back would take half of a progressive file's time; this
/// becomes vectors.
std::size_t last_nonzero(const Block& block, std::size_t last) {
  std::int16_t found = 0;
  JFIF_UNROLL(1)
  for (std::int16_t k = 0; k < 64; ++k) {
    const int counts = -static_cast<int>(block[static_cast<std::size_t>(k)] != 0) &
                       -static_cast<int>(k <= static_cast<std::int16_t>(last));
    found = std::max(found, static_cast<std::int16_t>(k & counts));
  }
  return static_cast<std::size_t>(found);
}

/// T.81 F.2.4 and G.2. A sequential scan is a first one of the whole band.
class BlockModel {
 public:
  BlockModel(const ScanContext& context, const Scan& scan, std::span<Block> blocks)
      : context_(context),
        scan_(scan),
        order_(context.frame, scan),
        blocks_(blocks),
        offset_(context.input.offset()),
        first_(std::max(scan.spectral_start, 1U)),
        last_(scan.spectral_end),
        shift_(scan.approximation_low) {}

  void restart() {
    for (const Scan::Member& member : scan_.members) {
      if (scan_.spectral_start == 0) dc_bins_[member.dc_slot] = {};
      if (last_ != 0) ac_bins_[member.ac_slot] = {};
    }
    predictors_ = {};
    classes_ = {};
  }

  void begin(McuRange mcus) {
    row_ = mcus.first / scan_.mcus_across;
    in_row_ = &blocks_[order_.row_start(row_)];
  }

  bool read(ArithmeticDecoder& decoder, std::size_t column) {
    const std::size_t count = scan_.blocks_in_mcu();
    for (std::size_t i = 0; i < count; ++i) {
      const std::uint64_t start = decoder.bit();
      if (!read_block(decoder, scan_.member_of_block[i], in_row_[order_.offsets()[column * count + i]]))
        return false;
      if (context_.count_bits) [[unlikely]] {
        context_.count_bits((row_ * scan_.mcus_across + column) * count + i,
                            static_cast<std::size_t>(decoder.bit() - start));
      }
    }
    return true;
  }

  static void end(McuRange /*mcus*/) {}

  /// A refinement's few wrong bits can stay.
  void lose(McuRange mcus) {
    is_damaged_ = true;
    if (scan_.approximation_high != 0) return;
    for (std::size_t i = mcus.first * scan_.blocks_in_mcu(); i < mcus.end() * scan_.blocks_in_mcu(); ++i) {
      std::ranges::fill(std::span(blocks_[order_[i]]).first(last_ + 1).subspan(scan_.spectral_start), 0);
    }
  }

  void finish() const {
    if (is_damaged_) return;
    if (magnitudes_ > static_cast<unsigned>(scan_.largest_coefficient())) {
      context_.report.add(rules::coefficient_range, offset_, words::large_coefficient);
    }
    if (has_large_dc_) context_.report.add(rules::dc_range, offset_, words::large_dc);
  }

 private:
  struct DcBins {
    std::array<Bin, Difference::classes * Difference::context_bins> contexts;
    std::array<Bin, Difference::magnitude_bins> magnitudes;
  };

  /// T.81 table F.5
  struct AcBins {
    struct Place {
      Bin ends_block;
      Bin is_nonzero;
      Bin is_more;  // Also for a correction bit.
    };

    std::array<Place, 64> places;
    std::array<std::array<Bin, Difference::magnitude_bins - 1>, 2> low_and_high;
  };

  bool read_block(ArithmeticDecoder& decoder, std::size_t member, Block& block) {
    if (scan_.approximation_high == 0) {
      return (scan_.spectral_start != 0 || read_dc(decoder, member, block)) &&
             read_ac(decoder, scan_.members[member], block);
    }
    if (last_ != 0) return refine_ac(decoder, ac_bins_[scan_.members[0].ac_slot], block);
    block[0] = static_cast<std::int16_t>(block[0] | static_cast<int>(decoder.decide_evenly(false) << shift_));
    return true;
  }

  bool read_dc(ArithmeticDecoder& decoder, std::size_t member, Block& block) {
    DcBins& bins = dc_bins_[scan_.members[member].dc_slot];
    Difference difference;
    if (!difference.read(decoder, &bins.contexts[classes_[member] * Difference::context_bins],
                         bins.magnitudes.data(), scan_.members[member].conditioning)) {
      return false;
    }
    classes_[member] = difference.kind;
    const auto dc = predictors_[member] = static_cast<std::int16_t>(predictors_[member] + difference.value);
    const int value = dc * (1 << shift_);
    block[0] = static_cast<std::int16_t>(value);
    // With most bits still to come, -1 stands for any negative value.
    if (is_valid_dc(value, scan_.largest_coefficient()) || dc == -1) return true;
    has_large_dc_ = true;
    return !decoder.is_past_end() || context_.log != nullptr;
  }

  bool read_ac(ArithmeticDecoder& decoder, const Scan::Member& member, Block& block) {
    AcBins& bins = ac_bins_[member.ac_slot];
    for (std::size_t k = first_; k <= last_ && decoder.decide(bins.places[k].ends_block) == 0; ++k) {
      while (decoder.decide(bins.places[k].is_nonzero) == 0) {
        if (++k > last_) return false;
      }
      const unsigned is_negative = decoder.decide_evenly();
      unsigned less_one = decoder.decide(bins.places[k].is_more);
      if (less_one != 0 && decoder.decide(bins.places[k].is_more) != 0) {
        less_one =
            decoder.magnitude(bins.low_and_high[k > member.conditioning.last_low_place ? 1 : 0].data(), 2);
        if (less_one == 0) return false;
      }
      const unsigned magnitude = (less_one + 1) << shift_;
      magnitudes_ |= magnitude;
      block[k] = static_cast<std::int16_t>((magnitude ^ (0 - is_negative)) + is_negative);
    }
    return true;
  }

  /// T.81 G.1.3.3. No block ends before a coefficient that earlier scans have given.
  bool refine_ac(ArithmeticDecoder& decoder, AcBins& bins, Block& block) const {
    const std::size_t known = last_nonzero(block, last_);
    const int bit = 1 << shift_;
    for (std::size_t k = first_; k <= last_; ++k) {
      if (k > known && decoder.decide(bins.places[k].ends_block) != 0) break;
      while (block[k] == 0 && decoder.decide(bins.places[k].is_nonzero) == 0) {
        if (++k > last_) return false;
      }
      const int old = block[k];
      const int change =
          old == 0 ? bit - 2 * bit * static_cast<int>(decoder.decide_evenly())
                   : (old < 0 ? -bit : bit) * static_cast<int>(decoder.decide(bins.places[k].is_more));
      block[k] = static_cast<std::int16_t>(old + change);
    }
    return true;
  }

  const ScanContext& context_;
  const Scan& scan_;
  ScanOrder order_;
  std::span<Block> blocks_;
  std::uint64_t offset_;
  std::size_t first_;  // Of the AC coefficients.
  std::size_t last_;
  unsigned shift_;
  std::size_t row_ = 0;
  Block* in_row_ = nullptr;
  std::array<DcBins, Scan::slots> dc_bins_;
  std::array<AcBins, Scan::slots> ac_bins_;
  Predictors predictors_{};
  std::array<std::uint8_t, max_components> classes_{};
  unsigned magnitudes_ = 0;  // All their bits.
  bool has_large_dc_ = false;
  bool is_damaged_ = false;
};

}  // namespace

Resumable<> read_arithmetic_blocks(ScanContext context, const Scan& scan, std::span<Block> blocks) {
  return read_arithmetic_scan<BlockModel>(std::move(context), scan, blocks);
}

}  // namespace jfif::entropy
