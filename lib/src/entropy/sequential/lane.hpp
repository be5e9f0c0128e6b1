// What the lane kernel is given, and fills in. lane_set.hpp explains lanes with a diagram.
#pragma once

#include "entropy/sequential/token.hpp"
#include "simd/isa.hpp"

namespace jfif::entropy {

/// WebAssembly's modules have a limit on their size, and no threads that need them.
#if defined(__wasm__)
inline constexpr bool has_lanes = false;
#else
inline constexpr bool has_lanes = true;
#endif

/// One kernel call decodes a group of lanes: one in each 16-bit element of wide vectors, or as many as fit
/// the general registers.
inline constexpr std::size_t vector_lanes = 32;
inline constexpr std::size_t scalar_lanes = 4;

/// At 128 bits, scalar lanes measured faster.
constexpr bool has_vector_lanes(Isa isa) {
  return isa == Isa::avx2 || isa == Isa::avx512;
}

/// In a round, each vector lane loads 16 bytes and takes this many ticks. A tick gives one token.
inline constexpr std::size_t ticks_in_round = 8;

/// When lanes are used, and how long they are. The fuzzers shrink these, so that short inputs reach them.
struct LaneSizes {
  /// Long lanes waste less on synchronizing, but their tokens must stay in cache.
  std::size_t bytes = 3 << 10;
  /// On fewer bytes than so many overlaps, the serial reader measured faster. Pair tables speed it up.
  std::size_t least_overlaps = 30;
  std::size_t least_overlaps_with_pairs = 90;
  /// A file's own step tables or pair tables take as long to build as they save on so many bytes.
  std::size_t least_for_tables = 16 << 10;
};

/// A stretch of a scan's bytes, decoded on the guess that an MCU starts at its first bit. Its bits are
/// counted from the start of its first byte, and fit 16 bits.
struct Lane {
  /// So many bits past its limit, a lane has stopped.
  static constexpr std::uint32_t most_overshoot = 8 * 312;
  static constexpr std::uint32_t most_bits = UINT16_MAX - most_overshoot;

  /// Bits that are not ordinary data, or among which some are not. No accepted block includes any.
  struct Stop {
    std::uint16_t bit;
    std::uint16_t end_bit;
    bool is_marker;  // Padding and a marker where an MCU could start, as opposed to a bad code.
  };

  std::uint32_t first_byte = 0;
  std::uint16_t first_bit = 0;
  std::uint16_t goal = 0;   // It is wanted up to this bit,
  std::uint16_t limit = 0;  // and goes on up to this one while others have not reached theirs.
  TokenList list;           // A vector lane writes a token before the first too.
  std::span<Stop> stops;    // There is room for one in each round of a vector lane.
  std::size_t stop_count = 0;
  std::span<Position> starts;  // Of each block, in a scalar lane.
};

struct LaneGroup {
  /// Where a lane's block begins.
  [[nodiscard]] std::uint16_t bit_of(std::size_t lane, std::size_t head) const {
    const Lane& each = lanes[lane];
    return bits.empty() ? each.starts[head].bit
                        : bits[each.list.heads[head].first_token * vector_lanes + lane];
  }

  std::span<Lane> lanes;
  /// Where each vector lane was at each tick. Its size sets the most ticks, which are whole rounds.
  std::span<std::uint16_t> bits;
};

}  // namespace jfif::entropy
