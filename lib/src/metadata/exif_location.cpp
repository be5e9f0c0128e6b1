#include <map>

#include "metadata/coverage.hpp"
#include "metadata/exif.hpp"
#include "metadata/location.hpp"
#include "metadata/picture_signs.hpp"

namespace jfif::metadata {
namespace {

/// Keeps, where they are, only the bytes that a harmless entry leads to. Editors that drop the pointer to a
/// location often leave its values behind.
class LocationSieve {
 public:
  LocationSieve(Bytes exif, LocationRemoval& removal) : exif_(exif), removal_(removal), kept_(exif.size()) {}

  std::vector<std::uint8_t> run() && {
    kept_.add({0, 8});
    for (std::size_t at = tiff_.first_directory(); visit(at);) at = tiff_.next_directory(at);
    kept_.settle();
    std::vector<std::uint8_t> result(exif_.size());
    std::size_t end = least_size_;
    for (std::size_t at = 0; at < result.size(); ++at) {
      if (kept_[at] == 0) continue;
      result[at] = exif_[at];
      end = std::max(end, at + 1);
    }
    for (const auto& [at, bytes] : directories_)
      std::ranges::copy(slice(bytes, 0, result.size() - at), &result[at]);
    if (std::ranges::equal(result, exif_)) return result;
    if (!has_dropped_) removal_.places.insert("unused bytes of Exif");
    result.resize(end);
    return result;
  }

 private:
  /// Returns whether it is a new one.
  bool visit(std::size_t directory) {
    constexpr std::size_t most_directories = 32;
    const Extent extent = tiff_.extent_of(directory);
    if (directory < 8 || extent.size == 0 || directories_.size() == most_directories ||
        !directories_.try_emplace(directory).second) {
      return false;
    }
    const std::vector<Tiff::Entry> entries = tiff_.entries(directory);
    std::vector<std::uint8_t> bytes(2);
    for (const Tiff::Entry& entry : entries) {
      if (goes(entry)) {
        has_dropped_ = true;
        continue;
      }
      append(bytes, exif_.subspan(entry.at, Tiff::entry_size));
      keep(entry, directory);
    }
    tiff_.write(bytes, {0, 2}, bytes.size() / Tiff::entry_size);
    tiff_.append(bytes, 4, tiff_.next_directory(directory));
    bytes.resize(extent.size);
    kept_.add(extent);
    directories_[directory] = std::move(bytes);
    return true;
  }

  bool goes(const Tiff::Entry& entry) {
    // GeoTIFF's scale, tie points, transformation, keys and their values.
    constexpr std::array<std::uint16_t, 7> locations{
        tag::gps_directory, 0x830E, 0x8482, 0x85D8, 0x87AF, 0x87B0, 0x87B1};
    // XMP, IPTC, Photoshop's resources and DNG's private data, which only TIFF files are meant to have here.
    constexpr std::array<std::uint16_t, 4> carriers{0x02BC, 0x83BB, 0x8649, 0xC634};
    constexpr std::array<std::uint16_t, 2> comments{0x9286, 0x9C9C};  // The user's, and Windows'.
    if (std::ranges::count(locations, entry.tag) != 0) {
      removal_.places.insert("Exif");
    } else if (entry.tag == tag::maker_note && !is_apples_note(tiff_.value_of(entry))) {
      removal_.unknowns.add_unknown("the maker note", entry.value.size);
    } else if (std::ranges::count(comments, entry.tag) != 0 && holds_coordinates(tiff_.value_of(entry))) {
      removal_.unknowns.add_unknown("a comment in Exif", entry.value.size);
    } else if (std::ranges::count(carriers, entry.tag) != 0) {
      removal_.unknowns.add_unknown("other metadata inside Exif", entry.value.size);
    } else {
      return false;
    }
    return true;
  }

  void keep(const Tiff::Entry& entry, std::size_t directory) {
    if (entry.is_whole) kept_.add(entry.value);
    const bool has_directories = entry.tag == tag::exif_directory ||
                                 entry.tag == tag::interoperability_directory ||
                                 entry.tag == tag::further_directories || entry.type == tiff_type::directory;
    for (std::size_t n = 0; has_directories && visit(tiff_.number(entry, n));) ++n;
    for (const auto& [offsets_tag, sizes_tag] : data_tags) {
      // A tag that is repeated must not multiply the work.
      if (entry.tag != offsets_tag || tiff_.find(directory, offsets_tag).at != entry.at) continue;
      const Tiff::Entry sizes = tiff_.find(directory, sizes_tag);
      for (std::size_t n = 0; tiff_.number(entry, n) != 0; ++n) {
        Extent data = tiff_.clamped(tiff_.number(entry, n), tiff_.number(sizes, n));
        least_size_ = std::max(least_size_, data.end());
        // A thumbnail's size may be overstated, and take in what follows it.
        const auto jpeg = offsets_tag == tag::thumbnail_offset && n == 0
                              ? find_jpeg(exif_.subspan(data.at, data.size))
                              : std::nullopt;
        if (jpeg) data.size = jpeg->end();
        kept_.add(data);
      }
    }
  }

  Bytes exif_;
  Tiff tiff_{exif_};
  LocationRemoval& removal_;
  Coverage kept_;
  std::map<std::size_t, std::vector<std::uint8_t>> directories_;  // As they are to be, by their offsets.
  std::size_t least_size_ = 0;
  bool has_dropped_ = false;
};

}  // namespace

void remove_exif_location(std::vector<std::uint8_t>& exif, LocationRemoval& removal) {
  const std::size_t size = exif.size();
  if (size == 0) return;
  LocationRemoval left;
  // Where broken directories overlap, mending one changes what another says. A second pass shows that.
  for (LocationRemoval* found : {&removal, &left}) {
    if (!Tiff(exif).is_valid()) break;
    exif = LocationSieve(exif, *found).run();
    if (blank_preview_metadata(exif)) found->places.insert("a preview");
  }
  if (Tiff(exif).is_valid() && left.is_empty()) return;
  removal.unknowns.add_unknown("broken Exif data", size);
  exif.clear();
}

}  // namespace jfif::metadata
