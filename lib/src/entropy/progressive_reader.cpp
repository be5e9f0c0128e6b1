#include "entropy/progressive_reader.hpp"

#include <numeric>

#include "simd/compiled_for.hpp"

namespace jfif::entropy {
namespace {

class SymbolReader {
 public:
  explicit SymbolReader(const HuffmanTable& table) : slow_(table) {
    fill_lookup<lookup_bits>(std::span<DecodedSymbol>(quick_), table, std::identity());
  }

  /// Leaves at least 40 bits in the reader.
  DecodedSymbol read(BitReader& reader) const {
    reader.refill();
    DecodedSymbol code = quick_[static_cast<std::size_t>(reader.peek() >> (64 - lookup_bits))];
    if (code.length == 0) [[unlikely]] {
      code = slow_.decode(reader.peek());
    }
    reader.skip(code.length);
    return code;
  }

 private:
  static constexpr unsigned lookup_bits = 10;
  std::array<DecodedSymbol, 1 << lookup_bits> quick_;
  HuffmanDecoder slow_;
};

/// What a scan did that the standard forbids and decoders put up with.
struct Oddities {
  void report_to(ScanCursor& cursor) const {
    if (has_large_value) {
      cursor.note_once(rules::coefficient_range, "a coefficient is too large for 8-bit samples");
    }
    if (has_large_dc) {
      cursor.note_once(rules::dc_range,
                       "the differences add up to a DC coefficient that is too large for 8-bit samples");
    }
    if (has_long_zero_run) {
      cursor.note_once(rules::long_zero_run, "a run of zeros passes the end of its band");
    }
    if (has_long_band_run) {
      cursor.note_once(rules::long_band_run,
                       "a run of empty bands passes the end of its scan or restart interval");
    }
  }

  bool has_large_value = false;
  bool has_large_dc = false;
  bool has_long_zero_run = false;
  bool has_long_band_run = false;
};

// One class for each kind of scan. read() takes one block, and returns whether its codes were valid.

/// T.81 G.1.2.1
class FirstDc : public Oddities {
 public:
  explicit FirstDc(const Scan& scan) : shift_(scan.approximation_low) {
    for (const Scan::Member& member : scan.members) tables_.emplace_back(*member.dc);
  }

  void restart() { predictors_ = {}; }

  bool read(BitReader& reader, std::size_t member, Block& block, std::uint64_t& /*nonzero*/) {
    const auto [size, length] = tables_[member].read(reader);
    if (length == 0 || size > 15) return false;
    predictors_[member] = static_cast<std::int16_t>(predictors_[member] + extend(reader.take(size), size));
    block[0] = static_cast<std::int16_t>(predictors_[member] << shift_);
    has_large_value |= size > 11;
    // With most bits still to come, -1 stands for any negative value.
    has_large_dc |= predictors_[member] != -1 && !is_valid_dc(predictors_[member] * (1 << shift_));
    return true;
  }

 private:
  std::vector<SymbolReader> tables_;
  unsigned shift_;
  Predictors predictors_{};
};

class RefineDc : public Oddities {
 public:
  explicit RefineDc(const Scan& scan) : shift_(scan.approximation_low) {}

  void restart() {}

  bool read(BitReader& reader, std::size_t /*member*/, Block& block, std::uint64_t& /*nonzero*/) const {
    reader.refill();
    block[0] = static_cast<std::int16_t>(block[0] | static_cast<int>(reader.take(1) << shift_));
    return true;
  }

 private:
  unsigned shift_;
};

/// What both kinds of AC scan have.
struct AcScan : Oddities {
  explicit AcScan(const Scan& scan)
      : table(*scan.members[0].ac),
        first(scan.spectral_start),
        last(scan.spectral_end),
        shift(scan.approximation_low) {}

  void restart() { has_long_band_run |= std::exchange(empty_blocks, 0) != 0; }

  /// An EOBn symbol ends this block and some that follow (T.81 table G.1).
  void start_empty_run(BitReader& reader, unsigned n) {
    empty_blocks = (std::uint64_t{1} << n) + reader.take(n) - 1;
  }

  SymbolReader table;
  unsigned first;
  unsigned last;
  unsigned shift;
  std::uint64_t empty_blocks = 0;
};

/// T.81 G.1.2.2
class FirstAc : public AcScan {
 public:
  using AcScan::AcScan;

  static bool needs_no_bits(std::span<const std::uint64_t> /*nonzero*/) { return true; }

  bool read(BitReader& reader, std::size_t /*member*/, Block& block, std::uint64_t& nonzero) {
    if (empty_blocks != 0) {
      --empty_blocks;
      return true;
    }
    std::uint64_t found = 0;
    unsigned sizes = 0;
    for (unsigned k = first; k <= last; ++k) {
      const auto [symbol, length] = table.read(reader);
      const unsigned size = symbol % 16U;
      k += symbol / 16U;
      if (size != 0) {
        if (k > last) return false;
        block[k] = static_cast<std::int16_t>(extend(reader.take(size), size) << shift);
        found |= std::uint64_t{1} << k;
        sizes |= 1U << size;
      } else if (symbol != sixteen_zeros) {
        if (length == 0) return false;
        start_empty_run(reader, symbol / 16U);
        break;
      } else if (k > last) {
        has_long_zero_run = true;
      }
    }
    nonzero |= found;
    has_large_value |= sizes << shift >= 1U << 11;
    return true;
  }
};

/// T.81 G.1.2.3. Runs count only the coefficients that are still zero. Each other one that a run passes
/// has a correction bit; those are collected, and applied when the block is complete.
class RefineAc : public AcScan {
 public:
  explicit RefineAc(const Scan& scan)
      : AcScan(scan), band_((~std::uint64_t{0} >> (63 - last)) & (~std::uint64_t{0} << first)) {}

  /// Whether these blocks, if empty, have nothing to correct either.
  [[nodiscard]] bool needs_no_bits(std::span<const std::uint64_t> nonzero) const {
    return (std::reduce(nonzero.begin(), nonzero.end(), std::uint64_t{0}, std::bit_or()) & band_) == 0;
  }

  bool read(BitReader& reader, std::size_t /*member*/, Block& block, std::uint64_t& nonzero) {
    const std::uint64_t old = nonzero & band_;
    Corrections corrections;
    if (empty_blocks != 0) {
      --empty_blocks;
    } else if (!read_new(reader, block, nonzero, corrections)) {
      return false;
    }
    if (old == 0) return true;

    const auto total = static_cast<unsigned>(std::popcount(old));
    corrections.read(reader, total - corrections.count);
    std::uint64_t bits = corrections.bits << (64 - total);
    for (std::uint64_t rest = old; rest != 0; rest &= rest - 1, bits <<= 1) {
      std::int16_t& value = block[static_cast<std::size_t>(std::countr_zero(rest))];
      const int change = static_cast<int>(bits >> 63) << shift;
      const int sign = value >> 15;
      value = static_cast<std::int16_t>(value + ((change ^ sign) - sign));
    }
    return true;
  }

 private:
  struct Corrections {
    void read(BitReader& reader, unsigned more) {
      count += more;
      if (more > 32) [[unlikely]] {
        reader.refill();
        bits = bits << 32 | reader.take(32);
        more -= 32;
      }
      reader.refill();
      bits = bits << more | reader.take(more);
    }

    std::uint64_t bits = 0;
    unsigned count = 0;
  };

  bool read_new(BitReader& reader, Block& block, std::uint64_t& nonzero, Corrections& corrections) {
    std::uint64_t zeros = ~nonzero & band_;
    for (unsigned k = first; k <= last; zeros &= zeros - 1) {
      const auto [symbol, length] = table.read(reader);
      const unsigned size = symbol % 16U;
      const unsigned run = symbol / 16U;
      if (size == 0 && symbol != sixteen_zeros) {
        start_empty_run(reader, run);
        return length != 0;
      }
      if (size > 1) return false;
      const auto is_positive = static_cast<int>(reader.take(size));
      // The first two without a loop: most runs are that short, and a loop's end is hard to predict.
      zeros &= zeros - (run >= 1 ? 1 : 0);
      zeros &= zeros - (run >= 2 ? 1 : 0);
      for (unsigned i = 2; i < run; ++i) zeros &= zeros - 1;
      if (zeros == 0) {
        has_long_zero_run |= size == 0;
        return size == 0;
      }
      const auto place = static_cast<unsigned>(std::countr_zero(zeros));
      corrections.read(reader, place - k - run);
      block[place] = static_cast<std::int16_t>((2 * is_positive - static_cast<int>(size)) << shift);
      nonzero |= std::uint64_t{size} << place;
      k = place + 1;
    }
    return true;
  }

  std::uint64_t band_;
};

template <class Kind>
void read_scan(const ScanContext& context, const Scan& scan, std::span<Block> blocks,
               std::span<std::uint64_t> nonzero) {
  constexpr std::size_t window_size = 64 << 10;
  Kind kind(scan);
  const ScanOrder order(context.frame, scan);
  const Bytes member_of_block = scan.member_of_block;
  ScanCursor cursor(context, scan, window_size);
  while (cursor.mcus_wanted() != 0) {
    if (cursor.at_interval_start()) kind.restart();
    const std::size_t column = cursor.mcu() % scan.mcus_across;
    const std::size_t row_start = order.row_start(cursor.mcu() / scan.mcus_across);
    const std::uint32_t* offset = &order.offsets()[column * member_of_block.size()];
    const std::size_t most = std::min(scan.mcus_across - column, cursor.mcus_left_in_interval());
    if constexpr (std::is_base_of_v<AcScan, Kind>) {
      // A few bytes can call thousands of blocks empty, so a whole row of them must cost next to nothing.
      if (kind.empty_blocks >= most &&
          kind.needs_no_bits(nonzero.subspan(row_start + *offset, offset[most - 1] - *offset + 1))) {
        kind.empty_blocks -= most;
        cursor.advance(most, cursor.bit());
        continue;
      }
    }
    const std::size_t before = cursor.mcu();
    const std::size_t count = cursor.read(most, [&](BitReader& reader, std::size_t mcu) {
      for (std::size_t i = 0; i < member_of_block.size(); ++i) {
        const std::size_t index = row_start + *offset++;
        const std::size_t start = reader.position();
        if (!kind.read(reader, member_of_block[i], blocks[index], nonzero[index])) return false;
        if (context.count_bits) {
          context.count_bits(mcu * member_of_block.size() + i, reader.position() - start);
        }
      }
      return true;
    });
    if (cursor.mcu() != before + count) {  // What a broken block did is part of the damage.
      kind.restart();
      static_cast<Oddities&>(kind) = {};
    }
    kind.report_to(cursor);
  }
  if (!cursor.done()) return cursor.skip_rest();
  kind.restart();
  kind.report_to(cursor);
}

}  // namespace

void ProgressiveReader::read(const ScanContext& context, const Scan& scan) {
  const bool is_first = scan.approximation_high == 0;
  compiled_for(context.kernels.isa, [&] {
    if (scan.spectral_start == 0) {
      is_first ? read_scan<FirstDc>(context, scan, blocks_, nonzero_.span())
               : read_scan<RefineDc>(context, scan, blocks_, nonzero_.span());
    } else {
      is_first ? read_scan<FirstAc>(context, scan, blocks_, nonzero_.span())
               : read_scan<RefineAc>(context, scan, blocks_, nonzero_.span());
    }
  });
}

}  // namespace jfif::entropy
