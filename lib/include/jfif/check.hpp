#pragma once

#include <jfif/decode.hpp>
#include <string_view>

namespace jfif {

enum class Severity : std::uint8_t {
  note,       ///< Worth knowing, and allowed.
  warning,    ///< Decoders accept it, but it is likely to trouble some reader.
  violation,  ///< Breaks T.81, or T.871 in a file that claims to be JFIF.
};

struct Finding {
  std::string_view rule{};    ///< A stable name such as "missing-eoi". Valid for ever.
  std::string_view clause{};  ///< Such as "T.81 B.2.1". Valid for ever.
  Severity severity = Severity::note;
  std::uint64_t offset = 0;
  std::string message{};
};

/// Validates structure and entropy-coded data, and gives the findings by offset. Bad input is a finding;
/// only a file past the limits throws.
[[nodiscard]] JFIF_API std::vector<Finding> check(std::span<const std::uint8_t> file,
                                                  const Limits& limits = {});

/// Where a file spends its bits.
struct BitMap {
  std::uint32_t columns = 0;
  std::uint32_t rows = 0;
  /// For each 8x8 pixels, row by row: the bits of all components and scans. A subsampled block's bits
  /// are shared among the cells that it covers.
  std::vector<float> bits{};
};

[[nodiscard]] JFIF_API BitMap map_bits(std::span<const std::uint8_t> file, const Limits& limits = {});

}  // namespace jfif
