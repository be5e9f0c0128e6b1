#pragma once

#include <jfif/export.h>

#include <bit>
#include <cstdint>
#include <vector>

namespace jfif {

/// An entry of a directory, as TIFF 6.0 section 2 has it.
struct ExifField {
  std::uint16_t tag = 0;
  std::uint16_t type = 0;
  std::uint32_t count = 0;
  std::vector<std::uint8_t> value{};   ///< In the byte order of the whole.
  std::vector<ExifField> directory{};  ///< In place of a value, for one LONG that points at a directory.
};

/// Makes Metadata::exif of its first directory. Throws if a value's size is not that of its type and count.
[[nodiscard]] JFIF_API std::vector<std::uint8_t> build_exif(std::vector<ExifField> fields, std::endian order);

}  // namespace jfif
