// The definition of every entropy kernel, one value at a time.
#include <bit>
#include <cstdlib>
#include <utility>

#include "entropy/kernels.hpp"

namespace jfif::entropy {
namespace {

std::size_t list_symbols(std::span<const Block> blocks, Bytes component_of_block, Predictors& predictors,
                         const Symbols& room) {
  std::size_t count = 0;
  for (std::size_t b = 0; b < blocks.size(); ++b) {
    const Block& block = blocks[b];
    const std::size_t component = component_of_block[b % component_of_block.size()];
    const auto add = [&](unsigned distance, int value) {
      const auto size = static_cast<unsigned>(std::bit_width(static_cast<unsigned>(std::abs(value))));
      room.kinds[count] = SymbolKind::of(table_for(component), distance, size);
      room.extra_bits[count++] =
          static_cast<std::uint16_t>((value < 0 ? value - 1 : value) & ((1 << size) - 1));
    };
    add(0, block[0] - predictors[component]);
    predictors[component] = block[0];
    unsigned previous = 0;
    for (unsigned k = 1; k < 64; ++k) {
      if (block[k] != 0) add(k - std::exchange(previous, k), block[k]);
    }
    if (previous != 63) add(1, 0);
  }
  return count;
}

void pack_symbols(const Symbols& symbols, const CodeBook& codes, BitWriter& writer) {
  for (std::size_t i = 0; i < symbols.size(); ++i) {
    codes.spell(symbols.kinds[i], symbols.extra_bits[i],
                [&](std::uint32_t bits, unsigned length) { writer.put(bits, length); });
  }
}

std::size_t stuff(const std::uint8_t* bytes, std::size_t count, unsigned shift, std::uint8_t* out) {
  std::size_t written = 0;
  for (const std::uint8_t* at = bytes; at < bytes + count; ++at) {
    const auto byte = static_cast<std::uint8_t>((at[-1] << 8 | at[0]) >> shift);
    out[written++] = byte;
    if (byte == 0xFF) out[written++] = 0;
  }
  return written;
}

Unstuffed unstuff(Bytes bytes, std::uint8_t* out) {
  Unstuffed done;
  while (done.read < bytes.size()) {
    const std::uint8_t byte = bytes[done.read];
    if (byte == 0xFF && (done.read + 1 == bytes.size() || bytes[done.read + 1] != 0)) break;
    out[done.written++] = byte;
    done.read += byte == 0xFF ? 2 : 1;
  }
  return done;
}

void refine(std::span<const Refinement> refinements, unsigned shift) {
  for (const auto& [block, changed, negative] : refinements) {
    for (std::uint64_t rest = changed; rest != 0; rest &= rest - 1) {
      const int bit = std::countr_zero(rest);
      std::int16_t& value = (*block)[static_cast<std::size_t>(63 - bit)];
      const bool is_negative = value < 0 || (negative >> bit & 1) != 0;
      value = static_cast<std::int16_t>(value + (is_negative ? -1 : 1) * (~value & 1 << shift));
    }
  }
}

void slice_bits(const Block* blocks, std::span<const std::uint32_t> offsets, unsigned shift,
                BitPlane* planes) {
  for (const std::uint32_t offset : offsets) {
    BitPlane plane{};
    for (std::size_t k = 0; k < 64; ++k) {
      const auto magnitude = static_cast<std::uint64_t>(std::abs(blocks[offset][k])) >> shift;
      plane.set |= (magnitude & 1) << k;
      plane.higher |= std::uint64_t{magnitude > 1} << k;
    }
    *planes++ = plane;
  }
}

}  // namespace

const Kernels plain_kernels{Isa::scalar, list_symbols, pack_symbols, stuff,
                            unstuff,     nullptr,      refine,       slice_bits};

}  // namespace jfif::entropy
