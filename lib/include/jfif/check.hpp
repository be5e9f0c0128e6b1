#pragma once

#include <jfif/decode.hpp>
#include <string_view>

namespace jfif {

enum class Severity : std::uint8_t {
  note,       ///< Worth knowing, and allowed.
  warning,    ///< Decoders accept it, but it is likely to trouble some reader.
  violation,  ///< Breaks T.81, or T.871 in a file that claims to be JFIF.
};

/// What a file is, from best to worst.
enum class Verdict : std::uint8_t {
  valid,
  unchecked,      ///< Its segments are valid, and its data is hierarchical or JPEG-LS, which is not read.
  nonconforming,  ///< It breaks a rule, and shows no damage.
  damaged,        ///< Some of its picture or of an attachment is lost.
  unreadable,     ///< No picture can be had from it.
};

struct Finding {
  std::string_view rule{};    ///< A stable name such as "missing-eoi". Valid for ever.
  std::string_view clause{};  ///< Such as "T.81 B.2.1". Valid for ever.
  Severity severity = Severity::note;
  std::uint64_t offset = 0;
  std::string message{};
  Verdict verdict = Verdict::valid;  ///< Of a file that has no worse finding.
};

/// Validates structure and entropy-coded data, and gives the findings by offset. Bad input is a finding;
/// only a file past the limits throws.
[[nodiscard]] JFIF_API std::vector<Finding> check(std::span<const std::uint8_t> file,
                                                  const Limits& limits = {});

/// The same for an abbreviated file: see DecodeOptions::tables. Broken tables throw.
[[nodiscard]] JFIF_API std::vector<Finding> check_with_tables(std::span<const std::uint8_t> file,
                                                              std::span<const std::uint8_t> tables,
                                                              const Limits& limits = {});

[[nodiscard]] inline Verdict verdict_of(std::span<const Finding> findings) noexcept {
  return findings.empty() ? Verdict::valid
                          : std::ranges::max_element(findings, {}, &Finding::verdict)->verdict;
}

/// A SHA-256 of the stored picture, as 64 hexadecimal digits: its size, sampling and dequantized
/// coefficients. No lossless recoding and no edit of the metadata changes it, and no release will:
/// docs/archive.md defines it. A damaged picture has none, and throws. Of the options it uses those that are
/// not about pixels.
[[nodiscard]] JFIF_API std::string fingerprint(std::span<const std::uint8_t> file,
                                               const DecodeOptions& options = {});

/// Where a file spends its bits.
struct BitMap {
  std::uint32_t columns = 0;
  std::uint32_t rows = 0;
  /// For each 8x8 pixels, row by row: the bits of all components and scans. A subsampled block's bits
  /// are shared among the cells that it covers.
  std::vector<float> bits{};
};

[[nodiscard]] JFIF_API BitMap map_bits(std::span<const std::uint8_t> file, const Limits& limits = {});
[[nodiscard]] JFIF_API BitMap map_bits_with_tables(std::span<const std::uint8_t> file,
                                                   std::span<const std::uint8_t> tables,
                                                   const Limits& limits = {});

}  // namespace jfif
