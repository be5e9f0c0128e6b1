#include "metadata/exif.hpp"

#include <array>

namespace jfif {
namespace metadata {
namespace {

namespace fact {
constexpr std::uint16_t interoperability_index = 0x0001;
constexpr std::uint16_t gps_latitude = 0x0002;
constexpr std::uint16_t image_width = 0x0100;
constexpr std::uint16_t image_height = 0x0101;
constexpr std::uint16_t x_resolution = 0x011A;
constexpr std::uint16_t y_resolution = 0x011B;
constexpr std::uint16_t resolution_unit = 0x0128;
constexpr std::uint16_t artist = 0x013B;
constexpr std::uint16_t white_point = 0x013E;
constexpr std::uint16_t primaries = 0x013F;
constexpr std::uint16_t related_width = 0x1001;
constexpr std::uint16_t related_height = 0x1002;
constexpr std::uint16_t copyright = 0x8298;
constexpr std::uint16_t exposure_time = 0x829A;
constexpr std::uint16_t windows_author = 0x9C9D;
constexpr std::uint16_t colour_space = 0xA001;
constexpr std::uint16_t pixel_width = 0xA002;
constexpr std::uint16_t pixel_height = 0xA003;
constexpr std::uint16_t photographer = 0xA437;
constexpr std::uint16_t gamma = 0xA500;
}  // namespace fact

/// TIFF numbers its units from 1, in JFIF's order.
std::size_t unit_number(DensityUnit unit) {
  return static_cast<std::size_t>(unit) + 1;
}

void swap_density(const Tiff& tiff, std::span<std::uint8_t> exif, std::size_t directory) {
  const Tiff::Entry x = tiff.find(directory, fact::x_resolution);
  const Tiff::Entry y = tiff.find(directory, fact::y_resolution);
  constexpr std::size_t after_tag = Tiff::entry_size - 2;
  if (x.at != 0 && y.at != 0) std::swap_ranges(&exif[x.at + 2], &exif[x.at + 2] + after_tag, &exif[y.at + 2]);
}

void overwrite_density(std::vector<std::uint8_t>& exif, Density density) {
  const Tiff tiff(exif);
  for (const Tiff::Entry& entry : tiff.entries(tiff.first_directory())) {
    if (entry.tag == fact::resolution_unit) {
      tiff.write(exif, Tiff::number_extent(entry), unit_number(density.unit));
    }
    if (entry.tag != fact::x_resolution && entry.tag != fact::y_resolution) continue;
    tiff.write(exif, Tiff::number_extent(entry, 0), entry.tag == fact::x_resolution ? density.x : density.y);
    tiff.write(exif, Tiff::number_extent(entry, 1), 1);
  }
}

/// "R98" names a basic DCF file, which is sRGB.
void mark_as_srgb(const Tiff& tiff, std::span<std::uint8_t> exif, std::size_t details) {
  const auto set_fractions = [&](const Tiff::Entry& entry, std::initializer_list<std::size_t> values) {
    std::size_t n = 0;
    for (const std::size_t value : values) {
      tiff.write(exif, Tiff::number_extent(entry, n++), value);
      tiff.write(exif, Tiff::number_extent(entry, n++), 10000);
    }
  };
  set_fractions(tiff.find(tiff.first_directory(), fact::white_point), {3127, 3290});
  set_fractions(tiff.find(tiff.first_directory(), fact::primaries), {6400, 3300, 3000, 6000, 1500, 600});
  set_fractions(tiff.find(details, fact::gamma), {22000});
  tiff.write(exif, Tiff::number_extent(tiff.find(details, fact::colour_space)), 1);
  const Tiff::Entry index =
      tiff.find(tiff.subdirectory(details, tag::interoperability_directory), fact::interoperability_index);
  if (starts_with(tiff.value_of(index), "R03")) std::ranges::copy(bytes_of("R98"), &exif[index.value.at]);
}

void copy_field(const Tiff& tiff, std::size_t directory, std::uint16_t tag, TiffDirectory& to) {
  constexpr std::size_t largest = 6 * 8;  // The primaries.
  const Tiff::Entry entry = tiff.find(directory, tag);
  if (entry.is_whole && entry.value.size <= largest) to.push_back(tiff.copy_of(entry));
}

/// Cameras leave such fields blank.
void copy_text(const Tiff& tiff, std::size_t directory, std::uint16_t tag, TiffDirectory& to) {
  constexpr std::size_t largest = Metadata::max_exif_size / 5;  // There are four.
  const Tiff::Entry entry = tiff.find(directory, tag);
  const bool has_words =
      std::ranges::any_of(tiff.value_of(entry), [](std::uint8_t byte) { return byte > ' '; });
  if (entry.is_whole && entry.value.size <= largest && has_words) to.push_back(tiff.copy_of(entry));
}

}  // namespace

std::optional<Density> exif_density(Bytes exif) {
  const Tiff tiff(exif);
  if (!tiff.is_valid()) return std::nullopt;
  const auto resolution = [&](std::uint16_t tag) {
    const Tiff::Entry entry = tiff.find(tiff.first_directory(), tag);
    const std::uint32_t divisor = entry.type == tiff_type::rational ? tiff.number(entry, 1) : 1;
    return divisor == 0 ? 0 : static_cast<double>(tiff.number(entry)) / divisor;
  };
  const std::uint32_t unit = tiff.number(tiff.find(tiff.first_directory(), fact::resolution_unit));
  if (unit > unit_number(DensityUnit::per_centimetre)) return std::nullopt;
  return density_of(unit == 0 ? DensityUnit::per_inch : static_cast<DensityUnit>(unit - 1),
                    resolution(fact::x_resolution), resolution(fact::y_resolution));
}

// DCF's option file has "R03" for this. Some cameras put 2 in the colour space, which no standard has.
bool says_adobe_rgb(Bytes exif) {
  const Tiff tiff(exif);
  if (!tiff.is_valid()) return false;
  const std::size_t details = tiff.subdirectory(tiff.first_directory(), tag::exif_directory);
  const Tiff::Entry index =
      tiff.find(tiff.subdirectory(details, tag::interoperability_directory), fact::interoperability_index);
  return starts_with(tiff.value_of(index), "R03") || tiff.number(tiff.find(details, fact::colour_space)) == 2;
}

bool records_exposure(Bytes exif) {
  const Tiff tiff(exif);
  return tiff.is_valid() &&
         tiff.find(tiff.subdirectory(tiff.first_directory(), tag::exif_directory), fact::exposure_time).at !=
             0;
}

void set_exif_facts(std::vector<std::uint8_t>& exif, const Facts& facts) {
  const Tiff tiff(exif);
  if (!tiff.is_valid()) return;
  const std::size_t first = tiff.first_directory();
  const std::size_t thumbnail = tiff.next_directory(first);
  const std::size_t details = tiff.subdirectory(first, tag::exif_directory);
  for (const std::size_t directory : {first, details, thumbnail}) {
    for (const Tiff::Entry& entry : tiff.entries(directory)) {
      const auto set = [&](std::uint32_t value) { tiff.write(exif, Tiff::number_extent(entry), value); };
      if (entry.tag == tag::orientation && facts.is_upright) set(1);
      if (!facts.size || directory == thumbnail) continue;
      if (entry.tag == fact::image_width || entry.tag == fact::pixel_width) set(facts.size->width);
      if (entry.tag == fact::image_height || entry.tag == fact::pixel_height) set(facts.size->height);
    }
  }
  if (facts.size) {
    const std::size_t related = tiff.subdirectory(details, tag::interoperability_directory);
    tiff.write(exif, Tiff::number_extent(tiff.find(related, fact::related_width)), facts.size->width);
    tiff.write(exif, Tiff::number_extent(tiff.find(related, fact::related_height)), facts.size->height);
  }
  if (facts.is_srgb) mark_as_srgb(tiff, exif, details);
  if (facts.swaps_density) swap_density(tiff, exif, first);
  if (facts.density && tiff.find(first, fact::x_resolution).at != 0) store_exif_density(exif, *facts.density);
}

void store_exif_density(std::vector<std::uint8_t>& exif, Density density) {
  if (exif_density(exif) == density) return;
  if (Tiff(exif).is_valid()) overwrite_density(exif, density);
  if (exif_density(exif) == density) return;

  const Tiff tiff(exif);
  const TiffDirectory fields{tiff.field(fact::x_resolution, tiff_type::rational, {density.x, 1}),
                             tiff.field(fact::y_resolution, tiff_type::rational, {density.y, 1}),
                             tiff.field(fact::resolution_unit, tiff_type::u16, {unit_number(density.unit)})};
  std::vector<std::uint8_t> larger = tiff.is_valid() ? tiff.with_fields(fields) : tiff.build({fields});
  if (larger.size() <= Metadata::max_exif_size) exif = std::move(larger);
}

std::vector<std::uint8_t> essential_exif(Bytes exif, bool keeps_rights) {
  const Tiff tiff(exif);
  if (!tiff.is_valid()) return {};
  const std::size_t first = tiff.first_directory();
  const std::size_t details = tiff.subdirectory(first, tag::exif_directory);
  TiffDirectory kept;
  TiffField kept_details{tag::exif_directory, tiff_type::u32, 1};
  if (const int orientation = orientation_in(exif); orientation != 1) {
    kept.push_back(tiff.field(tag::orientation, tiff_type::u16, {static_cast<std::size_t>(orientation)}));
  }
  if (says_adobe_rgb(exif)) {
    TiffField index{tag::interoperability_directory, tiff_type::u32, 1};
    copy_field(tiff, first, fact::white_point, kept);
    copy_field(tiff, first, fact::primaries, kept);
    copy_field(tiff, details, fact::colour_space, kept_details.directory);
    copy_field(tiff, details, fact::gamma, kept_details.directory);
    copy_field(tiff, tiff.subdirectory(details, tag::interoperability_directory),
               fact::interoperability_index, index.directory);
    if (!index.directory.empty()) kept_details.directory.push_back(std::move(index));
  }
  if (keeps_rights) {
    for (const std::uint16_t tag : {fact::artist, fact::copyright, fact::windows_author})
      copy_text(tiff, first, tag, kept);
    copy_text(tiff, details, fact::photographer, kept_details.directory);
  }
  if (!kept_details.directory.empty()) kept.push_back(std::move(kept_details));
  return kept.empty() ? std::vector<std::uint8_t>() : tiff.build({kept});
}

}  // namespace metadata

std::optional<ExifSummary> summarize_exif(Bytes exif) {
  using namespace metadata;
  const Tiff tiff(exif);
  if (!tiff.is_valid()) return std::nullopt;
  const std::size_t first = tiff.first_directory();
  const std::uint32_t orientation = tiff.number(tiff.find(first, tag::orientation));
  const std::size_t second = tiff.next_directory(first);
  const std::size_t size = tiff.number(tiff.find(second, tag::thumbnail_size));
  const Bytes thumbnail = slice(exif, tiff.number(tiff.find(second, tag::thumbnail_offset)), size);
  return ExifSummary{
      .orientation = orientation >= 1 && orientation <= 8 ? static_cast<int>(orientation) : 1,
      .has_location = tiff.find(tiff.subdirectory(first, tag::gps_directory), fact::gps_latitude).at != 0,
      .thumbnail = thumbnail.size() == size && starts_with(thumbnail, "\xFF\xD8") ? thumbnail : Bytes()};
}

}  // namespace jfif
