// Making metadata and attachments byte by byte, without the library's writers.
#pragma once

#include "support/files.hpp"

namespace jfif::test {

/// Text and then a zero byte.
File label(std::string_view text);
std::string base64(const File& data);

struct Tag {
  std::uint16_t id = 0;
  std::uint16_t type = 0;
  File value{};
  std::vector<Tag> directory{};
  bool is_pointer = false;  // The entry holds the offset of the value, as a thumbnail's does.
};

Tag short_tag(std::uint16_t id, std::size_t value);
Tag rational_tag(std::uint16_t id, std::size_t value);
/// Little-endian, with the tags in the order given.
File make_tiff(const std::vector<Tag>& first, const std::vector<Tag>& second = {});
File exif_segment(const File& tiff);

/// One description, with these attributes and this content.
std::string make_xmp(const std::string& attributes, const std::string& content = {});
File xmp_segment(const std::string& xmp);
/// A packet that names `extended`, and that in chunks.
File extended_xmp_segments(const std::string& extended, const std::string& attributes = {});

File photoshop_resource(std::uint16_t id, const File& data);
File photoshop_segment(const File& resources);

/// With a multi-picture index, and these files after it. Each comes with its type in the index.
File with_pictures(const File& file, const std::vector<std::pair<std::uint32_t, File>>& pictures);
/// The files that a file's index points at, the first among them.
std::vector<File> indexed_pictures(const File& file);

enum class GainMapStyle : std::uint8_t { ultra_hdr, iso, apple };
File as_gain_map(const File& file, GainMapStyle style);
File make_video(std::size_t size);
/// As a phone writes it. Either attachment may be empty.
File phone_photo(const File& file, const File& gain_map, const File& video,
                 GainMapStyle style = GainMapStyle::ultra_hdr);

/// Files that each hold `preview`, a JPEG file, in another place. Each comes with the words that name that
/// place.
std::vector<std::pair<std::string, File>> files_with_preview(const File& file, const File& preview);

}  // namespace jfif::test
