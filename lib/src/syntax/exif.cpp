#include "syntax/exif.hpp"

namespace jfif {
namespace {

enum class Tag : std::uint16_t {
  image_width = 0x0100,
  image_height = 0x0101,
  orientation = 0x0112,
  thumbnail_offset = 0x0201,
  thumbnail_size = 0x0202,
  exif_directory = 0x8769,
  gps_directory = 0x8825,
  gps_latitude = 0x0002,
  pixel_width = 0xA002,
  pixel_height = 0xA003,
};

/// An unsigned number somewhere in the block. One with no size is absent, and reads as 0.
struct Field {
  std::size_t at = 0;
  std::size_t size = 0;
};

/// Reads a TIFF structure without trusting any offset in it.
class Tiff {
 public:
  explicit Tiff(Bytes bytes) : bytes_(bytes), big_endian_(starts_with(bytes, "MM")) {}

  [[nodiscard]] bool is_valid() const {
    const std::size_t first = first_directory();
    return (big_endian_ || starts_with(bytes_, "II")) && read({2, 2}) == 42 && first >= 8 &&
           holds({first, 2 + entry_size * read({first, 2})});
  }

  [[nodiscard]] std::uint32_t read(Field field) const {
    std::uint32_t value = 0;
    if (!holds(field)) return value;
    for (std::size_t i = 0; i < field.size; ++i) {
      value |= std::uint32_t{bytes_[field.at + i]} << shift(field, i);
    }
    return value;
  }

  void write(std::span<std::uint8_t> bytes, Field field, std::uint32_t value) const {
    if (!holds(field)) return;
    for (std::size_t i = 0; i < field.size; ++i) {
      bytes[field.at + i] = static_cast<std::uint8_t>(value >> shift(field, i));
    }
  }

  [[nodiscard]] std::size_t first_directory() const { return read({4, 4}); }

  /// The link from the first directory to the thumbnail's.
  [[nodiscard]] Field thumbnail_link() const {
    return {first_directory() + 2 + entry_size * read({first_directory(), 2}), 4};
  }

  /// The value of a SHORT entry, or else the LONG or offset in its place.
  [[nodiscard]] Field find(std::size_t directory, Tag tag) const {
    constexpr std::uint32_t short_type = 3;
    const std::size_t count = directory == 0 ? 0 : read({directory, 2});
    for (std::size_t i = 0; i < count; ++i) {
      const std::size_t entry = directory + 2 + entry_size * i;
      if (!holds({entry, entry_size})) break;
      if (static_cast<Tag>(read({entry, 2})) == tag) {
        return {entry + 8, read({entry + 2, 2}) == short_type ? 2U : 4U};
      }
    }
    return {};
  }

  [[nodiscard]] Field thumbnail() const {
    const std::size_t directory = read(thumbnail_link());
    const Field file{read(find(directory, Tag::thumbnail_offset)),
                     read(find(directory, Tag::thumbnail_size))};
    return holds(file) && starts_with(bytes_.subspan(file.at, file.size), "\xFF\xD8") ? file : Field{};
  }

 private:
  static constexpr std::size_t entry_size = 12;

  [[nodiscard]] bool holds(Field field) const {
    return field.at <= bytes_.size() && field.size <= bytes_.size() - field.at;
  }
  [[nodiscard]] std::size_t shift(Field field, std::size_t byte) const {
    return 8 * (big_endian_ ? field.size - 1 - byte : byte);
  }

  Bytes bytes_;
  bool big_endian_;
};

}  // namespace

std::optional<ExifSummary> summarize_exif(Bytes exif) {
  const Tiff tiff(exif);
  if (!tiff.is_valid()) return std::nullopt;
  const std::uint32_t orientation = tiff.read(tiff.find(tiff.first_directory(), Tag::orientation));
  const std::size_t gps = tiff.read(tiff.find(tiff.first_directory(), Tag::gps_directory));
  const Field thumbnail = tiff.thumbnail();
  return ExifSummary{.orientation = orientation >= 1 && orientation <= 8 ? static_cast<int>(orientation) : 1,
                     .has_location = tiff.find(gps, Tag::gps_latitude).size != 0,
                     .thumbnail = exif.subspan(thumbnail.at, thumbnail.size)};
}

std::vector<std::uint8_t> syntax::exif_with_orientation(int orientation) {
  const auto value = static_cast<std::uint8_t>(orientation);
  return {'M', 'M',  0, 42, 0, 0, 0, 8,                  // The header,
          0,   1,                                        // one entry:
          1,   0x12, 0, 3,  0, 0, 0, 1, 0, value, 0, 0,  // one SHORT,
          0,   0,    0, 0};                              // and no more directories.
}

void syntax::reset_exif_geometry(std::vector<std::uint8_t>& exif, std::uint32_t width, std::uint32_t height) {
  const Tiff tiff(exif);
  if (!tiff.is_valid()) return;
  const std::size_t first = tiff.first_directory();
  const std::size_t details = tiff.read(tiff.find(first, Tag::exif_directory));
  const Field thumbnail = tiff.thumbnail();
  tiff.write(exif, tiff.find(first, Tag::orientation), 1);
  tiff.write(exif, tiff.find(first, Tag::image_width), width);
  tiff.write(exif, tiff.find(first, Tag::image_height), height);
  tiff.write(exif, tiff.find(details, Tag::pixel_width), width);
  tiff.write(exif, tiff.find(details, Tag::pixel_height), height);

  // The thumbnail would be sideways, or show what was cropped away. Unlinking it is not enough for that.
  tiff.write(exif, tiff.thumbnail_link(), 0);
  std::ranges::fill(std::span(exif).subspan(thumbnail.at, thumbnail.size), 0);
  if (thumbnail.size != 0 && thumbnail.at + thumbnail.size == exif.size()) exif.resize(thumbnail.at);
}

}  // namespace jfif
