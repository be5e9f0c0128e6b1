#include "entropy/lossless/lossless_reader.hpp"

#include "entropy/arithmetic/arithmetic_scan.hpp"
#include "entropy/lossless/lossless_rows.hpp"

namespace jfif::entropy {
namespace {

/// The Huffman codes of differences (T.81 H.1.2.2).
class DifferenceCodes {
 public:
  explicit DifferenceCodes(const HuffmanTable& table) : slow_(table) {
    fill_lookup(std::span<Entry>(quick_), table, entry_for);
    std::ranges::transform(quick_, lengths_.begin(), &Entry::length);
  }

  /// Returns whether the code was valid. The lookup comes before the refill, and so need not wait for it.
  JFIF_ALWAYS_INLINE bool read(BitReader& reader, std::uint16_t& difference) const {
    const auto index = static_cast<std::size_t>(reader.peek() >> (64 - lookup_bits));
    Entry entry{lengths_[index], quick_[index].mask, quick_[index].if_negative};
    reader.refill();
    if (entry.length == 0) [[unlikely]] {
      entry = entry_for(slow_.decode(reader.peek()));
      if (entry.length == 0) return false;
    }
    const auto extra = static_cast<unsigned>(std::rotl(reader.peek(), entry.length)) & entry.mask;
    reader.skip(entry.length);
    difference = static_cast<std::uint16_t>(extra + (2 * extra > entry.mask ? 0U : entry.if_negative));
    return true;
  }

 private:
  static constexpr unsigned lookup_bits = 11;

  struct alignas(8) Entry {
    std::uint8_t length = 0;  // With the extra bits. Zero when the bits are no code.
    std::uint16_t mask = 0;   // Of the extra bits.
    std::uint16_t if_negative = 0;
  };

  static Entry entry_for(DecodedSymbol code) {
    if (code.length == 0 || code.symbol > 16) return {};
    if (code.symbol == 16) return {code.length, 0, 32768};
    const unsigned mask = (1U << code.symbol) - 1;
    return {static_cast<std::uint8_t>(code.length + code.symbol), static_cast<std::uint16_t>(mask),
            static_cast<std::uint16_t>(0 - mask)};
  }

  /// Each code waits for the length of the one before, and a table of bytes gives that soonest.
  std::array<std::uint8_t, 1 << lookup_bits> lengths_;
  std::array<Entry, 1 << lookup_bits> quick_;
  HuffmanDecoder slow_;
};

/// Reads on within a row, and returns the MCUs that were good. `Count` is the samples of an MCU, or 0 for
/// any.
template <std::size_t Count>
McuRange read_differences(ScanCursor& cursor, const Scan& scan, const LosslessRows& rows,
                          std::span<const DifferenceCodes> codes, bool counts_bits) {
  const std::size_t first = cursor.mcu();
  std::size_t column = first % scan.mcus_across;
  const std::span<const LosslessRows::Unit> units = Count != 0 ? rows.units().first(Count) : rows.units();
  return {first, cursor.read<true>(scan.mcus_across - column, [&](BitReader& reader, std::size_t mcu) {
            const std::size_t start = reader.position();
            for (std::size_t i = 0; i < units.size(); ++i) {
              const bool is_valid = Count != 0 ? codes[i].read(reader, units[i].first[column])
                                               : codes[units[i].member].read(reader, units[i].in_mcu(column));
              if (!is_valid) return false;
            }
            if (Count == 0 && counts_bits) rows.count_bits(mcu, reader.position() - start);
            ++column;
            return true;
          })};
}

Resumable<> read_huffman_differences(ScanContext context, const Scan& scan, std::span<Image16> planes) {
  constexpr std::size_t window_size = 64 << 10;
  LosslessRows rows(context, scan, planes);
  std::vector<DifferenceCodes> codes;
  codes.reserve(scan.members.size());
  for (const Scan::Member& member : scan.members) codes.emplace_back(*member.dc);
  const bool counts_bits = context.count_bits != nullptr;
  const std::size_t usual_count = !counts_bits && scan.blocks_in_mcu() == codes.size() ? codes.size() : 0;

  ScanCursor cursor(context, scan, window_size);
  while (!cursor.done()) {
    while (!cursor.has_whole_mcu()) co_await more_input;
    context.workspace.throw_if_cancelled();
    if (cursor.at_interval_start()) rows.begin_interval();
    const McuRange good = compiled_for(context.kernels.isa, [&] {
      switch (usual_count) {
        case 1: return read_differences<1>(cursor, scan, rows, codes, false);
        case 2: return read_differences<2>(cursor, scan, rows, codes, false);
        case 3: return read_differences<3>(cursor, scan, rows, codes, false);
        default: return read_differences<0>(cursor, scan, rows, codes, counts_bits);
      }
    });
    rows.take(good);
    while (!cursor.resume()) co_await more_input;
  }
  rows.finish();
}

/// T.81 H.1.2.3: a difference is conditioned on those to its left and above it.
class DifferenceModel : public LosslessRows {
 public:
  DifferenceModel(const ScanContext& context, const Scan& scan, std::span<Image16> planes)
      : LosslessRows(context, scan, planes), scan_(scan), counts_bits_(context.count_bits != nullptr) {
    for (const Unit& unit : units())
      above_[unit.member].resize(std::size_t{scan.mcus_across} * unit.sampling.horizontal);
  }

  void restart() {
    begin_interval();
    for (const Scan::Member& member : scan_.members) bins_[member.dc_slot] = {};
    for (std::vector<std::uint8_t>& classes : above_) std::ranges::fill(classes, 0);
  }

  void begin(McuRange mcus) {
    row_start_ = mcus.first - mcus.first % scan_.mcus_across;
    if (mcus.first == row_start_) left_ = {};
  }

  bool read(ArithmeticDecoder& decoder, std::size_t column) {
    const std::uint64_t start = decoder.bit();
    for (const Unit& unit : units()) {
      const Scan::Member& member = scan_.members[unit.member];
      Bins& bins = bins_[member.dc_slot];
      std::uint8_t& left = left_[unit.member][unit.y];
      std::uint8_t& above = above_[unit.member][column * unit.sampling.horizontal + unit.x];
      Difference difference;
      if (!difference.read(
              decoder, &bins.contexts[(left * Difference::classes + above) * Difference::context_bins],
              bins.small_and_large[above >= Difference::first_large ? 1 : 0].data(), member.conditioning)) {
        return false;
      }
      left = above = difference.kind;
      unit.in_mcu(column) = static_cast<std::uint16_t>(difference.value);
    }
    if (counts_bits_) count_bits(row_start_ + column, static_cast<std::size_t>(decoder.bit() - start));
    return true;
  }

  void end(McuRange mcus) { take(mcus); }

 private:
  struct Bins {
    std::array<Bin, Difference::classes * Difference::classes * Difference::context_bins> contexts;
    std::array<std::array<Bin, Difference::magnitude_bins>, 2> small_and_large;
  };

  const Scan& scan_;
  bool counts_bits_;
  std::size_t row_start_ = 0;
  std::array<Bins, Scan::slots> bins_;
  /// For each member, the classes of the last differences in each column, and in each line of the MCU row.
  std::array<std::vector<std::uint8_t>, max_components> above_;
  std::array<std::array<std::uint8_t, 4>, max_components> left_{};
};

}  // namespace

Resumable<> read_lossless_scan(ScanContext context, const Scan& scan, std::span<Image16> planes) {
  return scan.is_arithmetic ? read_arithmetic_scan<DifferenceModel>(std::move(context), scan, planes)
                            : read_huffman_differences(std::move(context), scan, planes);
}

}  // namespace jfif::entropy
