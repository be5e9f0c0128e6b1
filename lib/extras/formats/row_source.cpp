#include "formats/row_source.hpp"

#include <cmath>

namespace jfif::extras {
namespace {

constexpr double inch_in_metres = 0.0254;

std::string size_of(std::uint64_t width, std::uint64_t height) {
  return std::to_string(width) + "x" + std::to_string(height);
}

}  // namespace

std::unique_ptr<CmykConverter> take_cmyk_profile(RowSource& picture) {
  const std::vector<std::uint8_t> profile = std::exchange(picture.contents.metadata.icc_profile, {});
  if (profile.empty()) return nullptr;
  std::unique_ptr<CmykConverter> converter = CmykConverter::open(profile);
  if (converter) {
    picture.remarks.note("CMYK is converted to sRGB through its profile");
  } else {
    picture.remarks.warn(
        "profile-unusable",
        "the profile cannot be used for CMYK, so the inks are converted by plain multiplication");
  }
  return converter;
}

void require_size(std::uint64_t width, std::uint64_t height, const Limits& limits) {
  if (width == 0 || height == 0) throw std::runtime_error("the picture has no pixels");
  if (width * height > limits.max_pixels) {
    throw Error(ErrorCode::limit_exceeded,
                "the picture is " + size_of(width, height) + ", over the limit of " +
                    std::to_string(limits.max_pixels) + " pixels",
                0, "too-many-pixels");
  }
  if (std::max(width, height) > longest_side) {
    throw std::runtime_error("the picture is " + size_of(width, height) +
                             ", and libjpeg-based viewers cannot open a side of over 65500");
  }
}

void require_plausible(std::uint64_t width, std::uint64_t height, std::uint64_t file_size,
                       std::uint64_t most_pixels_in_byte) {
  constexpr std::uint64_t small_picture = 4 << 20;
  if (width * height > std::max(small_picture, file_size * most_pixels_in_byte))
    throw_implausible(width, height);
}

void throw_implausible(std::uint64_t width, std::uint64_t height, const std::string& sign) {
  throw std::runtime_error("the file is far too short for the " + size_of(width, height) +
                           " picture that it declares" + (sign.empty() ? "" : ": " + sign));
}

Density density_from_metric(std::uint32_t x, std::uint32_t y) {
  // Whichever unit gives the same numbers back, and else inches.
  const auto in_unit = [](std::uint32_t metric, double metres) {
    return static_cast<std::uint16_t>(std::min(std::round(metric * metres), 65535.0));
  };
  const Density inches{DensityUnit::per_inch, in_unit(x, inch_in_metres), in_unit(y, inch_in_metres)};
  const Density centimetres{DensityUnit::per_centimetre, in_unit(x, 0.01), in_unit(y, 0.01)};
  const auto is_exact = [&](Density density) {
    return pixels_in_metre(density.x, density.unit) == x && pixels_in_metre(density.y, density.unit) == y;
  };
  if (inches.x == 0 || inches.y == 0) return {};
  return is_exact(centimetres) && !is_exact(inches) ? centimetres : inches;
}

std::uint32_t pixels_in_metre(std::uint16_t density, DensityUnit unit) {
  if (unit == DensityUnit::none) return 0;
  return static_cast<std::uint32_t>(
      std::lround(density / (unit == DensityUnit::per_inch ? inch_in_metres : 0.01)));
}

}  // namespace jfif::extras
