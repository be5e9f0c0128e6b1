#include "metadata/exif_previews.hpp"

#include "metadata/coverage.hpp"
#include "metadata/exif.hpp"
#include "metadata/picture_signs.hpp"

namespace jfif::metadata {
namespace {

constexpr std::uint16_t transfer_function = 0x012D;
constexpr std::uint16_t user_comment = 0x9286;
constexpr std::uint16_t windows_title = 0x9C9B;
constexpr std::uint16_t windows_subject = 0x9C9F;
constexpr std::uint16_t print_settings = 0xC4A5;

bool points_at_metadata(const Tiff::Entry& entry) {
  return entry.tag == tag::exif_directory || entry.tag == tag::gps_directory ||
         entry.tag == tag::interoperability_directory;
}

bool points_at_picture(const Tiff::Entry& entry) {
  return entry.tag == tag::further_directories ||
         (entry.type == tiff_type::directory && !points_at_metadata(entry)) ||
         std::ranges::any_of(data_tags,
                             [&](const auto& pair) { return std::ranges::count(pair, entry.tag) != 0; });
}

/// Overwrites previews, and never what describes the picture, whatever a wrong offset says.
class Eraser {
 public:
  explicit Eraser(std::vector<std::uint8_t>& exif)
      : exif_(exif), original_(exif), in_use_(exif.size()), doomed_(exif.size()) {
    in_use_.add({0, 8});
    const std::size_t first = tiff_.first_directory();
    const std::size_t details = tiff_.subdirectory(first, tag::exif_directory);
    for (const std::size_t directory : {first, details, tiff_.subdirectory(first, tag::gps_directory),
                                        tiff_.subdirectory(details, tag::interoperability_directory)}) {
      in_use_.add(tiff_.extent_of(directory));
      for (const Tiff::Entry& entry : tiff_.entries(directory)) {
        if (entry.is_whole) in_use_.add(entry.value);
      }
    }
    in_use_.settle();
  }

  void run(Removal& removal) {
    const std::size_t first = tiff_.first_directory();
    constexpr int most_directories = 8;
    std::size_t size = doom_data_of(first);
    std::size_t directory = tiff_.next_directory(first);
    for (int count = 0; count < most_directories && directory != 0;
         ++count, directory = tiff_.next_directory(directory)) {
      size += doom_directory(directory);
    }
    const Tiff::Entry further = tiff_.find(first, tag::further_directories);
    for (std::size_t n = 0; n < most_directories; ++n) size += doom_directory(tiff_.number(further, n));
    if (size != 0) removal.add_preview("the Exif thumbnail", std::min(size, original_.size()));

    doomed_.settle();
    for (std::size_t at = 0; at < exif_.size(); ++at) {
      if (doomed_[at] != 0 && in_use_[at] == 0) exif_[at] = 0;
    }
    tiff_.write(exif_, tiff_.link_of(first), 0);
    erase_other_pictures(removal);
    std::size_t end = exif_.size();
    while (end > last_start_ && in_use_[end - 1] == 0 && exif_[end - 1] == 0) --end;
    exif_.resize(end);
  }

 private:
  std::size_t doom_data_of(std::size_t directory) {
    std::size_t total = 0;
    for (const auto& [offsets_tag, sizes_tag] : data_tags) {
      const Tiff::Entry offsets = tiff_.find(directory, offsets_tag);
      const Tiff::Entry sizes = tiff_.find(directory, sizes_tag);
      for (std::size_t n = 0; tiff_.number(offsets, n) != 0; ++n) {
        const Extent data = tiff_.clamped(tiff_.number(offsets, n), tiff_.number(sizes, n));
        doomed_.add(data);
        total += data.size;
        if (data.size != 0) last_start_ = std::min(last_start_, data.at);
        tiff_.write(exif_, Tiff::number_extent(sizes, n), 0);
      }
    }
    return total;
  }

  /// Returns the size of its picture. Its other values stay: a wrong link must not cost a maker note.
  std::size_t doom_directory(std::size_t directory) {
    const std::size_t size = doom_data_of(directory);
    if (size != 0) doomed_.add(tiff_.extent_of(directory));
    return size;
  }

  /// Maker notes keep previews in as many ways as there are makers, but nearly all are JPEG.
  void erase_other_pictures(Removal& removal) {
    for (std::optional<Extent> found = find_jpeg(exif_); found; found = find_jpeg(exif_, found->end())) {
      // One that is cut short would run on over whatever comes next.
      const bool is_whole = starts_with(Bytes(exif_).subspan(found->end() - 2), "\xFF\xD9");
      for (std::size_t at = found->at; at < found->end(); ++at) {
        if (is_whole || in_use_[at] == 0 || in_use_[at] == in_use_[found->at]) exif_[at] = 0;
      }
      removal.add_preview("a preview in the maker note or elsewhere in Exif", found->size);
    }
  }

  std::vector<std::uint8_t>& exif_;
  const std::vector<std::uint8_t> original_;
  Tiff tiff_{original_};
  Coverage in_use_;
  Coverage doomed_;
  std::size_t last_start_ = SIZE_MAX;  // Zeros from here to the end were a preview.
};

/// Whether an entry is known to hold no picture, and can be moved.
bool is_harmless(const Tiff& tiff, const Tiff::Entry& entry) {
  const Bytes value = tiff.value_of(entry);
  const auto is_within = [&](std::size_t most) { return value.size() <= most && !holds_picture(value); };
  if (entry.tag == tag::maker_note) return is_apples_note(value) && is_within(4096);
  if (entry.tag == transfer_function) return is_within(3 * 256 * 2);
  // These may be binary, or UTF-16, which looks so in most scripts.
  const bool is_known = entry.tag == print_settings || entry.tag == user_comment ||
                        (entry.tag >= windows_title && entry.tag <= windows_subject);
  return is_within(is_known ? 600 : 64) || is_plain_text(value);
}

/// Picks the harmless entries, and names the others.
class Sieve {
 public:
  Sieve(Bytes exif, Removal& removal) : tiff_(exif), removal_(removal), left_to_read_(2 * exif.size()) {}

  TiffDirectory run() && {
    TiffDirectory fields = harmless_fields(tiff_.first_directory(), 0);
    if (broken_ != 0) removal_.add_unknown("broken Exif data", broken_);
    return fields;
  }

 private:
  TiffDirectory harmless_fields(std::size_t directory, int depth) {
    TiffDirectory fields;
    for (const Tiff::Entry& entry : tiff_.entries(directory)) {
      if (points_at_picture(entry)) continue;
      const std::size_t cost = Tiff::entry_size + (entry.value.size > 4 ? entry.value.size : 0);
      if (!entry.is_whole || cost > left_to_read_) {
        broken_ += Tiff::entry_size;
        continue;
      }
      left_to_read_ -= cost;
      if (!points_at_metadata(entry) && !is_harmless(tiff_, entry)) {
        removal_.add_unknown(entry.tag == tag::maker_note ? "the maker note" : "Exif data of an unknown kind",
                             entry.value.size);
      } else if (cost > left_to_keep_) {
        removal_.add_unknown("Exif data too large to keep", cost);
      } else {
        left_to_keep_ -= cost;
        keep(entry, depth, fields);
      }
    }
    return fields;
  }

  void keep(const Tiff::Entry& entry, int depth, TiffDirectory& fields) {
    if (!points_at_metadata(entry)) return fields.push_back(tiff_.copy_of(entry));
    TiffDirectory inner = depth < 2 ? harmless_fields(tiff_.number(entry), depth + 1) : TiffDirectory();
    if (!inner.empty()) fields.push_back({entry.tag, tiff_type::u32, 1, {}, std::move(inner)});
  }

  Tiff tiff_;
  Removal& removal_;
  // Entries may share their bytes, so neither the work nor the copy is bounded by the size of the whole.
  std::size_t left_to_read_;
  std::size_t left_to_keep_ = Metadata::max_exif_size * 7 / 8;
  std::size_t broken_ = 0;
};

}  // namespace

void remove_from_exif(std::vector<std::uint8_t>& exif, Removal& removal) {
  if (!Tiff(exif).is_valid()) {
    if (!removal.takes_unknowns() && !holds_picture(exif)) return;
    removal.add(holds_picture(exif) ? Attachment::Kind::preview : Attachment::Kind::data, "broken Exif data",
                exif.size());
    return exif.clear();
  }
  Eraser(exif).run(removal);
  if (!removal.takes_unknowns()) return;
  TiffDirectory fields = Sieve(exif, removal).run();
  exif = fields.empty() ? std::vector<std::uint8_t>() : Tiff(exif).build({std::move(fields)});
}

}  // namespace jfif::metadata
