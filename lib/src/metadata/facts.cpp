#include "metadata/facts.hpp"

#include <cmath>

#include "metadata/carriers.hpp"
#include "metadata/exif.hpp"
#include "metadata/previews.hpp"
#include "metadata/profile.hpp"
#include "metadata/xmp.hpp"

namespace jfif::metadata {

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
  if (metadata.exif.empty() && metadata.xmp.empty() && metadata.other_segments.empty()) return own;
  std::optional<Density> found = exif_density(metadata.exif);
  if (!found) found = photoshop_density(read_resources(metadata));
  if (!found) found = xmp_density(metadata.xmp);
  return found.value_or(own);
}

void set_facts(Metadata& metadata, const Facts& facts) {
  if (facts.swaps_density) std::swap(metadata.density.x, metadata.density.y);
  metadata.density = facts.density.value_or(metadata.density);
  if (facts.is_srgb) drop_profile(metadata);
  edit_carriers(metadata, {[&](std::vector<std::uint8_t>& exif) { set_exif_facts(exif, facts); },
                           [&](std::string& xmp) { set_xmp_facts(xmp, facts); },
                           [&](std::vector<Resource>& resources) { set_photoshop_facts(resources, facts); }});
}

void make_upright(Metadata& metadata, Turn turn, Size size) {
  remove_pictures(metadata, Removal::Scope::previews);
  set_facts(metadata, {true, size, turn.transposes});
}

}  // namespace jfif::metadata
