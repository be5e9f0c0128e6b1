// Sequential files of random symbols, under Huffman tables that no encoder would choose.
#pragma once

#include "support/files.hpp"

namespace jfif::test {

enum class Codes : std::uint8_t {
  all_short,   ///< Of one to five bits, for a few small symbols.
  all_long,    ///< Of 11 to 16 bits.
  incomplete,  ///< Of any length, and they leave half of the code space empty.
  complete,    ///< They leave none, so that 1-bits alone are a code.
};

inline constexpr std::array all_codes{Codes::all_short, Codes::all_long, Codes::incomplete, Codes::complete};

struct RandomScan {
  Codes codes = Codes::all_short;
  Size mcus{16, 16};
  File sampling{0x22, 0x11, 0x11};  ///< As in a frame header, for each component.
  std::uint8_t table_pairs = 2;     ///< The last serves the remaining components.
  std::uint16_t restart_interval = 0;
  bool has_flat_stretches = false;  ///< In them, every block is the same two symbols.
  std::uint32_t seed = 1;
};

File make_file(const RandomScan& scan);

}  // namespace jfif::test
