// The entropy kernels. plain_kernels.cpp says what each computes; the vector versions match it to the bit.
#pragma once

#include "entropy/sequential/lane.hpp"
#include "entropy/sequential/scan_tables.hpp"
#include "entropy/write/symbols.hpp"
#include "model/block.hpp"
#include "simd/isa.hpp"

namespace jfif::entropy {

/// Kernels may write this many items past the end of their output, and `stuff` may read as far.
inline constexpr std::size_t kernel_slack = 64;

struct Unstuffed {
  std::size_t read = 0;
  std::size_t written = 0;

  bool operator==(const Unstuffed&) const = default;
};

/// What a progressive scan adds to a block's AC coefficients. The masks have place 0 in their highest bit.
struct Refinement {
  Block* block;
  std::uint64_t changed;
  std::uint64_t negative;  // Of those that were zero.
};

/// One bit of the magnitudes of a block's coefficients. The masks have place 0 in their lowest bit.
struct BitPlane {
  std::uint64_t set;
  std::uint64_t higher;  // Some higher bit is set.
};

struct Kernels {
  /// What they are compiled for.
  Isa isa;

  /// Lists the symbols of whole MCUs, at most a piece, and returns how many. AC values must fit 10 bits and
  /// DC differences 11, signs aside.
  std::size_t (*list_symbols)(std::span<const Block> blocks, Bytes component_of_block, Predictors& predictors,
                              const Symbols& room);

  void (*pack_symbols)(const Symbols& symbols, const CodeBook& codes, BitWriter& writer);

  /// Moves `count` bytes right by `shift` bits, filling from the low bits of bytes[-1], and puts a zero
  /// after each FF (T.81 F.1.2.3). Returns the bytes written.
  std::size_t (*stuff)(const std::uint8_t* bytes, std::size_t count, unsigned shift, std::uint8_t* out);

  /// Copies bytes without the zero after each FF. Stops before an FF that is followed by anything else, or
  /// by nothing.
  Unstuffed (*unstuff)(Bytes bytes, std::uint8_t* out);

  /// Decodes a group's lanes of `data`, until nearly all have reached their goals or the lists are full. Null
  /// for the plain kernels: its reference is the serial reader.
  void (*run_lanes)(const ScanTables& tables, const std::uint8_t* data, LaneGroup& group);

  /// Moves each changed coefficient away from zero by 1 << shift (T.81 G.1.2.3). Like libjpeg, it leaves one
  /// that has that bit already, which only damage gives.
  void (*refine)(std::span<const Refinement> refinements, unsigned shift);

  /// Gives bit `shift` of the block at each offset.
  void (*slice_bits)(const Block* blocks, std::span<const std::uint32_t> offsets, unsigned shift,
                     BitPlane* planes);
};

extern const Kernels plain_kernels;
const Kernels& kernels_for(Isa isa);

}  // namespace jfif::entropy
