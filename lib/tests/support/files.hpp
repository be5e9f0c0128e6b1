// Making JPEG files, and breaking them in known places.
#pragma once

#include <string_view>

#include "support/pictures.hpp"

namespace jfif::test {

File bytes(std::string_view text);
File operator+(File a, const File& b);

File number(std::size_t value, std::size_t size, bool big_endian = false);
bool holds(const File& file, const File& part);

/// A marker with its length and payload.
File segment(std::uint8_t code, const File& payload);

/// A Segment of a file in memory.
struct Found {
  std::size_t offset;
  std::size_t size;
  std::span<const std::uint8_t> payload;
  decltype(Segment::fields) fields;
};

/// The nth segment with this marker name, or "scan" for a scan's data. Throws if there is none.
Found find_segment(const File& file, std::string_view name, std::size_t nth = 0);
std::vector<std::string> marker_names(const File& file);
/// Of the FF of each.
std::vector<std::size_t> restart_offsets(const File& file);

/// With `count` bytes at `offset` replaced.
File spliced(File file, std::size_t offset, std::size_t count, const File& replacement = {});
File without(const File& file, std::string_view name);
/// With one byte of a segment's payload set.
File patched(File file, std::string_view name, std::size_t at, std::uint8_t value);
/// With a segment put after SOI and the JFIF header.
File with_segment(const File& file, const File& added);

/// Scan data from a text of 0s and 1s, with spaces ignored: padded and stuffed.
File from_bits(std::string_view bits);

/// A gray progressive file up to its first scan. In both its Huffman tables a symbol's code is a 0 and then
/// its place in `ac_symbols`, or for DC its value, in four bits.
File progressive_start(std::uint16_t width, std::uint16_t height, const File& ac_symbols);
/// `bits` is 16 * the high bit position + the low one.
File progressive_scan(std::uint8_t first, std::uint8_t last, std::uint8_t bits, const File& data);

/// A picture of Pattern::scene, encoded.
File scene_file(std::uint32_t width, std::uint32_t height, const EncodeOptions& options = {});

/// Little-endian Exif with an orientation, dimensions of 1x1, a GPS latitude and this thumbnail.
File make_exif(int orientation, const File& thumbnail = {});

/// An ICC profile of this size with only a colour space and a description.
File make_profile(std::size_t size, std::string_view colour_space = "RGB ",
                  std::string_view name = "Test profile");

}  // namespace jfif::test
