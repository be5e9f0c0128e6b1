#include "support/files.hpp"

#include <algorithm>

namespace jfif::test {
namespace {

File entry(std::size_t tag, std::size_t type, std::size_t value) {
  return number(tag, 2) + number(type, 2) + number(1, 4) + number(value, 4);
}

}  // namespace

File number(std::size_t value, std::size_t size, bool big_endian) {
  File result;
  for (std::size_t i = 0; i < size; ++i) {
    result.push_back(static_cast<std::uint8_t>(value >> 8 * (big_endian ? size - 1 - i : i)));
  }
  return result;
}

bool holds(const File& file, const File& part) {
  return !std::ranges::search(file, part).empty();
}

File bytes(std::string_view text) {
  return {text.begin(), text.end()};
}

File operator+(File a, const File& b) {
  std::ranges::copy(b, std::back_inserter(a));
  return a;
}

File segment(std::uint8_t code, const File& payload) {
  return File{0xFF, code} + number(payload.size() + 2, 2, true) + payload;
}

Found find_segment(const File& file, std::string_view name, std::size_t nth) {
  SegmentReader reader(file);
  while (std::optional<Segment> found = reader.next()) {
    const bool matches = found->kind == Segment::Kind::marker
                             ? marker_name(found->marker) == name
                             : found->kind == Segment::Kind::scan_data && name == "scan";
    if (!matches || nth-- != 0) continue;
    return {static_cast<std::size_t>(found->offset), static_cast<std::size_t>(found->size), found->payload,
            found->fields};
  }
  throw std::logic_error("there is no " + std::string(name));
}

std::vector<std::string> marker_names(const File& file) {
  std::vector<std::string> names;
  SegmentReader reader(file);
  while (const std::optional<Segment> found = reader.next()) {
    if (found->kind == Segment::Kind::marker) names.push_back(marker_name(found->marker));
  }
  return names;
}

std::vector<std::size_t> restart_offsets(const File& file) {
  std::vector<std::size_t> offsets;
  for (std::size_t at = find_segment(file, "scan").offset; at + 1 < file.size(); ++at) {
    if (file[at] == 0xFF && (file[at + 1] & 0xF8) == 0xD0) offsets.push_back(at);
  }
  return offsets;
}

File spliced(File file, std::size_t offset, std::size_t count, const File& replacement) {
  const File tail(file.begin() + static_cast<std::ptrdiff_t>(std::min(offset + count, file.size())),
                  file.end());
  file.resize(offset);
  return std::move(file) + replacement + tail;
}

File without(const File& file, std::string_view name) {
  const Found found = find_segment(file, name);
  return spliced(file, found.offset, found.size);
}

File patched(File file, std::string_view name, std::size_t at, std::uint8_t value) {
  file[find_segment(file, name).offset + 4 + at] = value;
  return file;
}

File with_segment(const File& file, const File& added) {
  return spliced(file, 20, 0, added);
}

File from_bits(std::string_view bits) {
  std::string digits(bits);
  std::erase(digits, ' ');
  digits.append((8 - digits.size() % 8) % 8, '1');
  File data;
  for (std::size_t at = 0; at < digits.size(); at += 8) {
    data.push_back(static_cast<std::uint8_t>(std::stoi(digits.substr(at, 8), nullptr, 2)));
    if (data.back() == 0xFF) data.push_back(0);
  }
  return data;
}

File progressive_start(std::uint16_t width, std::uint16_t height, const File& ac_symbols) {
  const auto table = [](std::uint8_t kind, const File& symbols) {
    return segment(0xC4, File{kind, 0, 0, 0, 0} + number(symbols.size(), 1) + File(11) + symbols);
  };
  return File{0xFF, 0xD8} + segment(0xDB, File{0} + File(64, 1)) +
         segment(0xC2, File{8} + number(height, 2, true) + number(width, 2, true) + File{1, 1, 0x11, 0}) +
         table(0, {0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15}) + table(0x10, ac_symbols);
}

File progressive_scan(std::uint8_t first, std::uint8_t last, std::uint8_t bits, const File& data) {
  return segment(0xDA, {1, 1, 0, first, last, bits}) + data;
}

File scene_file(std::uint32_t width, std::uint32_t height, const EncodeOptions& options) {
  return encode(make_picture(Pattern::scene, width, height).view(), options);
}

File make_exif(int orientation, const File& thumbnail) {
  constexpr std::size_t short_type = 3;
  constexpr std::size_t long_type = 4;
  const File first = number(3, 2) + entry(0x0112, short_type, static_cast<std::size_t>(orientation)) +
                     entry(0x8769, long_type, 50) + entry(0x8825, long_type, 80) +
                     number(thumbnail.empty() ? 0 : 98, 4);
  const File details =
      number(2, 2) + entry(0xA002, long_type, 1) + entry(0xA003, short_type, 1) + number(0, 4);
  const File gps = number(1, 2) + entry(2, long_type, 52) + number(0, 4);
  const File second = number(2, 2) + entry(0x0201, long_type, 128) +
                      entry(0x0202, long_type, thumbnail.size()) + number(0, 4);
  return File{'I', 'I', 42, 0, 8, 0, 0, 0} + first + details + gps + second + thumbnail;
}

File make_profile(std::size_t size, std::string_view colour_space, std::string_view name) {
  const File description =
      bytes("desc") + number(0, 4) + number(name.size() + 1, 4, true) + bytes(name) + File{0};
  File profile = number(size, 4, true) + File(12) + bytes(colour_space) + File(108) + number(1, 4, true) +
                 bytes("desc") + number(144, 4, true) + number(description.size(), 4, true) + description;
  while (profile.size() < size) profile.push_back(static_cast<std::uint8_t>(profile.size() % 251));
  return profile;
}

}  // namespace jfif::test
