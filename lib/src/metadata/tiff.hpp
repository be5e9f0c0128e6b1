// Exif and MPF are TIFF structures: directories of tagged entries that point at each other by offset.
#pragma once

#include <jfif/exif.hpp>
#include <optional>

#include "base/bytes.hpp"

namespace jfif::metadata {

namespace tiff_type {
inline constexpr std::uint16_t u16 = 3;
inline constexpr std::uint16_t u32 = 4;
inline constexpr std::uint16_t rational = 5;
inline constexpr std::uint16_t undefined = 7;
inline constexpr std::uint16_t directory = 13;
}  // namespace tiff_type

using TiffField = ExifField;
using TiffDirectory = std::vector<TiffField>;

/// Reads a TIFF structure without trusting any offset in it. What is absent or outside it reads as 0.
class Tiff {
 public:
  static constexpr std::size_t entry_size = 12;

  struct Entry {
    std::uint16_t tag = 0;
    std::uint16_t type = 0;
    std::uint32_t count = 0;
    std::size_t at = 0;
    Extent value{};  // As far as it lies within the structure.
    bool is_whole = false;
  };

  /// Without bytes, it only lends its big-endian order to what is built.
  explicit Tiff(Bytes bytes = {}) : bytes_(bytes), is_big_endian_(!starts_with(bytes, "II")) {}

  [[nodiscard]] bool is_valid() const;
  [[nodiscard]] std::size_t first_directory() const { return read({4, 4}); }
  /// The count, the entries and the link.
  [[nodiscard]] Extent extent_of(std::size_t directory) const;
  [[nodiscard]] Extent link_of(std::size_t directory) const;
  [[nodiscard]] std::size_t next_directory(std::size_t directory) const { return read(link_of(directory)); }
  [[nodiscard]] std::size_t subdirectory(std::size_t directory, std::uint16_t tag) const {
    return number(find(directory, tag));
  }

  [[nodiscard]] std::vector<Entry> entries(std::size_t directory) const;
  /// The first with this tag, or one with no value.
  [[nodiscard]] Entry find(std::size_t directory, std::uint16_t tag) const;

  /// Where an entry's nth whole number is. A rational has two.
  [[nodiscard]] static Extent number_extent(const Entry& entry, std::size_t n = 0);
  [[nodiscard]] std::uint32_t number(const Entry& entry, std::size_t n = 0) const {
    return read(number_extent(entry, n));
  }
  [[nodiscard]] Bytes value_of(const Entry& entry) const {
    return slice(bytes_, entry.value.at, entry.value.size);
  }
  [[nodiscard]] Extent clamped(std::uint64_t at, std::uint64_t size) const;

  [[nodiscard]] std::uint32_t read(Extent number) const;
  /// Into these bytes, or others of the same byte order.
  void write(std::span<std::uint8_t> bytes, Extent number, std::size_t value) const;
  void append(std::vector<std::uint8_t>& bytes, std::size_t size, std::size_t value) const;

  [[nodiscard]] TiffField copy_of(const Entry& entry) const;
  [[nodiscard]] TiffField field(std::uint16_t tag, std::uint16_t type,
                                std::initializer_list<std::size_t> numbers) const;
  /// A new structure in this one's byte order, with these directories linked in turn.
  [[nodiscard]] std::vector<std::uint8_t> build(std::vector<TiffDirectory> chain) const;
  /// This structure, with these fields in its first directory in place of any with their tags. The directory
  /// moves to the end and nothing else moves, because maker notes hold offsets that only their maker knows.
  [[nodiscard]] std::vector<std::uint8_t> with_fields(const TiffDirectory& fields) const;

 private:
  [[nodiscard]] std::size_t entries_end(std::size_t directory) const;
  [[nodiscard]] Entry entry_at(std::size_t at) const;
  /// Returns where its link is.
  Extent append_directory(std::vector<std::uint8_t>& out, TiffDirectory fields) const;

  Bytes bytes_;
  bool is_big_endian_;
};

}  // namespace jfif::metadata
