#include "metadata/facts.hpp"

#include <cmath>

#include "base/text.hpp"
#include "metadata/carriers.hpp"
#include "metadata/exif.hpp"
#include "metadata/signatures.hpp"
#include "metadata/xmp.hpp"

namespace jfif::metadata {
namespace {

/// As a profile names it (ICC.1 7.2.6).
std::string_view colours_of(ColourSpace space) {
  if (space == ColourSpace::gray) return "GRAY";
  return space == ColourSpace::cmyk || space == ColourSpace::ycck ? "CMYK" : "RGB ";
}

}  // namespace

std::optional<Density> density_of(DensityUnit unit, double x, double y) {
  if (unit == DensityUnit::per_centimetre && (x != std::round(x) || y != std::round(y))) {
    return density_of(DensityUnit::per_inch, 2.54 * x, 2.54 * y);
  }
  if (std::min(x, y) < 0.5 || std::max(x, y) > UINT16_MAX) return std::nullopt;
  return Density{unit, static_cast<std::uint16_t>(std::lround(x)),
                 static_cast<std::uint16_t>(std::lround(y))};
}

Density find_density(const Metadata& metadata) {
  const Density own = metadata.density;
  if (own.unit != DensityUnit::none || own.x != own.y) return own;
  std::optional<Density> found = exif_density(metadata.exif);
  if (!found) found = photoshop_density(read_resources(metadata));
  if (!found) found = xmp_density(metadata.xmp);
  return found.value_or(own);
}

void set_facts(Metadata& metadata, const Facts& facts) {
  if (facts.swaps_density) std::swap(metadata.density.x, metadata.density.y);
  metadata.density = facts.density.value_or(metadata.density);
  edit_carriers(metadata, {[&](std::vector<std::uint8_t>& exif) { set_exif_facts(exif, facts); },
                           [&](std::string& xmp) { set_xmp_facts(xmp, facts); },
                           [&](std::vector<Resource>& resources) { set_photoshop_facts(resources, facts); }});
}

std::optional<std::string> drop_unfit_profile(Metadata& metadata, ColourSpace from, ColourSpace to) {
  const bool is_converted = colours_of(from) != colours_of(to);
  const auto is_chunk = [](const ApplicationSegment& segment) {
    return signature::icc_profile.matches(segment);
  };
  const bool had_chunks = is_converted && std::erase_if(metadata.other_segments, is_chunk) != 0;
  if (metadata.icc_profile.empty()) {
    return had_chunks ? std::optional<std::string>("the broken ICC profile is left out") : std::nullopt;
  }
  constexpr std::size_t colours_at = 16;
  const std::string colours(text_of(slice(metadata.icc_profile, colours_at, 4)));
  const bool is_named = colours.size() == 4 &&
                        std::ranges::all_of(colours, [](char each) { return each >= ' ' && each <= 'z'; });
  // Browsers apply an RGB profile to a gray file, so a pair that came so stays so.
  const auto suits = [&](ColourSpace space) {
    return colours == colours_of(space) || (colours == "RGB " && from == ColourSpace::gray);
  };
  const bool fits = is_named ? suits(from) && suits(to) : !is_converted;
  if (fits) return std::nullopt;
  metadata.icc_profile.clear();
  const auto word = [](std::string_view name) {
    return name == "GRAY" ? "gray" : name.substr(0, name.find(' '));
  };
  return text("the ICC profile is ", is_named ? text("for ", word(colours)) : "of an unknown kind",
              " and the picture is ", word(colours_of(suits(from) ? to : from)), ", so it is left out");
}

}  // namespace jfif::metadata
