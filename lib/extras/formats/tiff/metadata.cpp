#include "formats/tiff/metadata.hpp"

#include <cmath>
#include <jfif/exif.hpp>

#include "formats/metadata_collector.hpp"

namespace jfif::extras {
namespace {

/// Whether a page's field tells of the picture, and not of how it is stored.
bool is_descriptive(TiffTag tag) {
  // The document's name, the description, make, model, software, date, artist, rating and copyright, and
  // Windows' title, comment, author, keywords and subject.
  constexpr std::array<std::uint16_t, 14> tags{269,   270,   271,   272,   305,   306,   315,
                                               18246, 33432, 40091, 40092, 40093, 40094, 40095};
  return std::ranges::count(tags, static_cast<std::uint16_t>(tag)) != 0;
}

/// Chooses the fields for Exif. That gets the byte order of the file, so values are copied as they are.
class ExifCollector {
 public:
  ExifCollector(const TiffFile& file, MetadataCollector& collector, Remarks& remarks)
      : file_(file), collector_(collector), remarks_(remarks) {}

  /// Empty if there is nothing to say.
  std::vector<std::uint8_t> exif_of(const TiffDirectory& page) && {
    std::vector<ExifField> entries;
    for (const TiffField& field : page.fields) {
      if (is_descriptive(field.tag)) copy(field, entries);
    }
    if (const std::uint32_t turn = file_.number(page, TiffTag::orientation, 1); turn >= 2 && turn <= 8) {
      std::vector<std::uint8_t> value(2);
      value[file_.order() == std::endian::big ? 1 : 0] = static_cast<std::uint8_t>(turn);
      entries.push_back({static_cast<std::uint16_t>(TiffTag::orientation), short_type, 1, std::move(value)});
    }
    for (const TiffTag tag : {TiffTag::exif_directory, TiffTag::gps_directory}) {
      link(tag, entries_below(page, tag), entries);
    }
    if (has_lost_)
      remarks_.lose("metadata-lost", "fields that are broken, or too large for Exif, are left out");
    if (entries.empty()) return {};
    for (const TiffTag tag : {TiffTag::x_resolution, TiffTag::y_resolution, TiffTag::resolution_unit}) {
      if (const TiffField* field = page.find(tag)) copy(*field, entries);
    }
    return build_exif(std::move(entries), file_.order());
  }

 private:
  static constexpr std::uint16_t short_type = 3;
  static constexpr std::uint16_t long_type = 4;
  static constexpr std::uint16_t last_type = 12;
  static constexpr std::size_t entry_size = 12;

  void copy(const TiffField& field, std::vector<ExifField>& entries) {
    if (field.type > last_type || field.size + entry_size > room_ || !file_.holds(field.offset, field.size)) {
      has_lost_ = true;
      return;
    }
    room_ -= field.size + entry_size;
    collector_.count(field.size + entry_size);
    entries.push_back({static_cast<std::uint16_t>(field.tag), field.type,
                       static_cast<std::uint32_t>(field.count), file_.bytes_at(field.offset, field.size)});
  }

  /// Those of the directory that a field points at.
  std::vector<ExifField> entries_below(const TiffDirectory& parent, TiffTag tag) {
    const std::vector<std::uint64_t> offset = file_.numbers(parent, tag, 1);
    if (offset.empty() || offset[0] == 0) return {};
    const std::optional<TiffDirectory> directory = file_.directory_at(offset[0]);
    if (!directory) {
      has_lost_ = true;
      return {};
    }
    std::vector<ExifField> entries;
    for (const TiffField& field : directory->fields) {
      if (field.tag != TiffTag::maker_note && field.tag != TiffTag::interoperability_directory)
        copy(field, entries);
    }
    if (tag != TiffTag::exif_directory) return entries;
    if (directory->find(TiffTag::maker_note) != nullptr) {
      remarks_.note("the maker note is left out, as it may point to places in the TIFF file");
    }
    link(TiffTag::interoperability_directory, entries_below(*directory, TiffTag::interoperability_directory),
         entries);
    return entries;
  }

  static void link(TiffTag tag, std::vector<ExifField> below, std::vector<ExifField>& entries) {
    if (!below.empty())
      entries.push_back({static_cast<std::uint16_t>(tag), long_type, 1, {}, std::move(below)});
  }

  const TiffFile& file_;
  MetadataCollector& collector_;
  Remarks& remarks_;
  std::uint64_t room_ = Metadata::max_exif_size - 1024;  // The rest is for links and padding.
  bool has_lost_ = false;
};

Density tiff_density(const TiffFile& file, const TiffDirectory& page) {
  const auto resolution = [&](TiffTag tag) {
    const std::vector<std::uint64_t> parts = file.numbers(page, tag, 2);
    if (parts.empty() || parts.back() == 0) return 0.0;
    return static_cast<double>(parts[0]) / (parts.size() == 2 ? static_cast<double>(parts[1]) : 1);
  };
  const double x = resolution(TiffTag::x_resolution);
  const double y = resolution(TiffTag::y_resolution);
  const std::uint32_t unit = file.number(page, TiffTag::resolution_unit, 2);
  if (std::min(x, y) < 0.5 || std::max(x, y) > 65535 || (unit == 1 && x == y)) return {};
  const auto rounded = [](double value) { return static_cast<std::uint32_t>(std::lround(value)); };
  if (unit == 3) return density_from_metric(rounded(100 * x), rounded(100 * y));
  return {unit == 1 ? DensityUnit::none : DensityUnit::per_inch, static_cast<std::uint16_t>(rounded(x)),
          static_cast<std::uint16_t>(rounded(y))};
}

}  // namespace

void read_tiff_metadata(const TiffFile& file, const TiffDirectory& page, const Limits& limits,
                        RowSource& picture) {
  MetadataCollector collector(picture, limits);
  const auto block = [&](TiffTag tag) {
    const TiffField* field = page.find(tag);
    if (field == nullptr) return std::vector<std::uint8_t>();
    collector.count(field->size);
    return file.bytes_at(field->offset, field->size);
  };
  Metadata& metadata = picture.contents.metadata;
  metadata.density = tiff_density(file, page);
  metadata.icc_profile = block(TiffTag::icc_profile);
  collector.take_xmp(block(TiffTag::xmp));
  if (const std::vector<std::uint8_t> iptc = block(TiffTag::iptc); !iptc.empty()) collector.take_iptc(iptc);
  metadata.exif = ExifCollector(file, collector, picture.remarks).exif_of(page);
  if (page.find(TiffTag::photoshop_layers) != nullptr) {
    picture.remarks.note("Photoshop's layers are left out, and the picture that they make is used");
  }
}

}  // namespace jfif::extras
