// Tells picture formats apart by their content.
#pragma once

#include <optional>

#include "formats/row_source.hpp"

namespace jfif::extras {

struct Format {
  /// So many bytes are enough to recognise any.
  static constexpr std::size_t signature_size = 1024;

  [[nodiscard]] bool is_jpeg() const { return name == "JPEG"; }

  std::string_view name;
  /// Null for JPEG, and for the formats that are only recognised.
  std::unique_ptr<RowSource> (*open)(InputBuffer&, const Limits&) = nullptr;
  /// For those: a command that writes the picture in FILE to standard output in a format that is read.
  std::string_view converter{};
};

std::optional<Format> detect_format(Bytes start);

/// Throws, and names what the file is instead, unless it starts as JPEG does.
void require_jpeg(Input& file);

/// All of a file, unless its header shows it to be over the limits.
std::vector<std::uint8_t> read_jpeg_within(Input& file, const Limits& limits);

}  // namespace jfif::extras
