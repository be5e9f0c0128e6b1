// The AC scans. Beside each block they keep a place_bit() for each coefficient that is not zero.
#pragma once

#include <numeric>

#include "entropy/progressive/progressive_scan.hpp"

namespace jfif::entropy {

/// What both kinds have.
struct AcScan : Oddities {
  AcScan(const Scan& scan, unsigned largest_size)
      : table(*scan.members[0].ac, largest_size),
        first(scan.spectral_start),
        last(scan.spectral_end),
        shift(scan.approximation_low) {}

  void restart() { has_long_band_run |= std::exchange(empty_blocks, 0) != 0; }

  /// An EOBn symbol ends this block and some that follow (T.81 table G.1).
  static bool ends_bands(BandSymbol symbol) { return symbol.size == 0 && symbol.advance != 16; }
  void start_empty_run(BitReader& reader, BandSymbol symbol) {
    const unsigned n = symbol.advance - 1U;
    reader.skip(symbol.length);
    empty_blocks = (std::uint64_t{1} << n) + reader.take(n) - 1;
  }

  BandSymbols table;
  unsigned first;
  unsigned last;
  unsigned shift;
  std::uint64_t empty_blocks = 0;
};

/// T.81 G.1.2.2
class FirstAc : public AcScan {
 public:
  explicit FirstAc(const Scan& scan)
      : AcScan(scan, scan.largest_size() - std::min(scan.approximation_low, scan.largest_size())) {}

  static bool needs_no_bits(std::span<const std::uint64_t> /*nonzero*/) { return true; }
  static void flush(const Kernels& /*kernels*/) {}

  bool read(BitReader& reader, Block& block, std::uint64_t& nonzero) {
    if (empty_blocks != 0) {
      --empty_blocks;
      return true;
    }
    std::uint64_t found = 0;
    for (std::size_t place = first - 1; place < last;) {
      BandSymbol symbol = table.guess(reader);
      if (!symbol.is_usual) {
        symbol = forgiven(table.settle(symbol, reader));
        if (symbol.length == 0) return false;
        if (ends_bands(symbol)) {
          start_empty_run(reader, symbol);
          break;
        }
        if (symbol.size == 0) {
          reader.skip(symbol.length);
          place += symbol.advance;
          has_long_zero_run |= place > last;
          continue;
        }
        has_large_value |= !symbol.is_usual;
      }
      place += symbol.advance;
      if (place > last) [[unlikely]] {
        if (!forgives) {
          reader.skip(symbol.length - symbol.size);
          return false;
        }
        place = std::min<std::size_t>(place, 63);
      }
      block[place] = static_cast<std::int16_t>(take_value(reader, symbol) << shift);
      found |= place_bit(place);
    }
    nonzero |= found;
    return true;
  }
};

/// Counts its way down the set bits of a mask. With `Deposits`, that is one instruction whatever the count.
template <bool Deposits>
class BitPicker {
 public:
  explicit BitPicker(std::uint64_t mask) : mask_(mask), picked_(std::uint64_t{1} << std::popcount(mask)) {}

  /// The `count`th bit after the one last picked, or zero if there are fewer.
  JFIF_ALWAYS_INLINE std::uint64_t pick(unsigned count) {
    if constexpr (Deposits) return deposit_bits(picked_ >>= count, mask_);
    // The first two without a loop: most runs are that short, and a loop's end is hard to predict.
    mask_ ^= count > 1 ? std::bit_floor(mask_) : 0;
    mask_ ^= count > 2 ? std::bit_floor(mask_) : 0;
    for (unsigned i = 3; i < count; ++i) mask_ ^= std::bit_floor(mask_);
    const std::uint64_t bit = std::bit_floor(mask_);
    mask_ ^= bit;
    return bit;
  }

 private:
  std::uint64_t mask_;
  std::uint64_t picked_;
};

/// T.81 G.1.2.3. Runs count only the coefficients that are still zero, and each other one that a run passes
/// has a correction bit. It all happens in masks, and a kernel changes the blocks later.
template <bool Deposits>
class RefineAc : public AcScan {
 public:
  /// It takes up to so many blocks between flushes.
  static constexpr std::size_t most_blocks = 256;

  explicit RefineAc(const Scan& scan) : AcScan(scan, 1), band_(2 * place_bit(first) - place_bit(last)) {}

  /// Whether these blocks, if empty, have nothing to correct either.
  [[nodiscard]] bool needs_no_bits(std::span<const std::uint64_t> nonzero) const {
    return (std::reduce(nonzero.begin(), nonzero.end(), std::uint64_t{0}, std::bit_or()) & band_) == 0;
  }

  void flush(const Kernels& kernels) {
    kernels.refine(std::span(refinements_).first(std::exchange(count_, 0)), shift);
  }

  bool read(BitReader& reader, Block& block, std::uint64_t& nonzero) {
    const std::uint64_t old = nonzero & band_;
    Findings found{.last_bit = 64 - first};
    if (empty_blocks != 0) {
      --empty_blocks;
    } else if (!read_new(reader, ~old & band_, found, block, nonzero)) {
      return false;
    }
    reader.refill();
    found.take_corrections(
        reader, static_cast<unsigned>(std::popcount(old & ((std::uint64_t{1} << found.last_bit) - 1))));
    nonzero |= found.fresh;
    const std::uint64_t changed = found.fresh | (Deposits ? deposit_bits(found.corrections, old)
                                                          : deposit_bits_slowly(found.corrections, old));
    refinements_[count_] = {&block, changed, found.fresh & ~found.positive};
    count_ += changed != 0 ? 1 : 0;
    const void* wanted = changed != 0 ? static_cast<const void*>(&block) : &nonzero;
    prefetch_line(wanted, 0);
    prefetch_line(wanted, 64);
    return true;
  }

 private:
  struct Findings {
    /// The reader must have been refilled, and may have passed one symbol since.
    JFIF_ALWAYS_INLINE void take_corrections(BitReader& reader, unsigned count) {
      constexpr unsigned longest_symbol = 16 + 1;  // A code and a sign.
      constexpr unsigned at_hand = 56 - longest_symbol - BandSymbols::lookup_bits;
      for (; count > at_hand; count -= at_hand) [[unlikely]] {
        corrections = corrections << at_hand | reader.take(at_hand);
        reader.refill();
      }
      corrections = corrections << count | reader.take(count);
    }

    unsigned last_bit;  // The number of the lowest bit that has been passed.
    std::uint64_t corrections = 0;
    std::uint64_t fresh = 0;
    std::uint64_t positive = 0;
  };

  /// A forgiving scan puts a new coefficient that passes the band's end just after it, or else last.
  void put_past_end(BitReader& reader, bool is_positive, Findings& found, Block& block,
                    std::uint64_t& nonzero) const {
    const std::uint64_t passed =
        nonzero & band_ & ((std::uint64_t{1} << std::exchange(found.last_bit, 0)) - 1);
    found.take_corrections(reader, static_cast<unsigned>(std::popcount(passed)));
    const std::size_t place = std::min(last + 1, 63U);
    if ((passed & place_bit(place)) != 0) found.corrections &= ~std::uint64_t{1};
    block[place] = static_cast<std::int16_t>((is_positive ? 1 : -1) * (1 << shift));
    nonzero |= place_bit(place);
  }

  bool read_new(BitReader& reader, std::uint64_t zeros, Findings& found, Block& block,
                std::uint64_t& nonzero) {
    BitPicker<Deposits> picker(zeros);
    const auto pass_to = [&](std::uint64_t bit, unsigned advance) {
      const auto number = static_cast<unsigned>(std::countr_zero(bit));
      found.take_corrections(reader, std::exchange(found.last_bit, number) - advance - number);
    };
    while (found.last_bit > 63 - last) {
      BandSymbol symbol = table.guess(reader);
      if (!symbol.is_usual) {
        symbol = forgiven(table.settle(symbol, reader));
        if (symbol.length == 0) return false;
        if (ends_bands(symbol)) {
          start_empty_run(reader, symbol);
          return true;
        }
        if (symbol.size > 1 && forgives) {
          has_bad_code = true;
          symbol.length = static_cast<std::uint8_t>(symbol.length - symbol.size + 1);
        } else if (!symbol.is_usual) {
          reader.skip(symbol.length - symbol.size);
          if (symbol.size != 0) return false;
          const std::uint64_t bit = picker.pick(symbol.advance);
          has_long_zero_run |= bit == 0;
          if (bit == 0) return true;
          pass_to(bit, symbol.advance);
          continue;
        }
      }
      const std::uint64_t bit = picker.pick(symbol.advance);
      found.fresh |= bit;
      const std::uint64_t sign = std::rotl(reader.peek(), symbol.length) & 1;
      found.positive |= bit & (0 - sign);
      reader.skip(symbol.length);
      if (bit == 0) [[unlikely]] {
        if (forgives) put_past_end(reader, sign != 0, found, block, nonzero);
        return forgives;
      }
      pass_to(bit, symbol.advance);
    }
    return true;
  }

  std::uint64_t band_;
  std::size_t count_ = 0;
  std::array<Refinement, most_blocks> refinements_;
};

}  // namespace jfif::entropy
