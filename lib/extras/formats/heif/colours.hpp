#pragma once

#include "formats/heif/file.hpp"

namespace jfif::extras {

/// How the samples of a HEIC or AVIF picture stand for colours, in the numbers of ITU-T H.273.
struct HeifColours {
  enum class Planes : std::uint8_t { unknown, gray, colour };
  static constexpr int unspecified = 2;

  int primaries = unspecified;
  int curve = unspecified;
  int matrix = unspecified;
  bool is_narrow = false;
  Planes planes = Planes::unknown;
};

/// Those of the primary picture: as the container has them, or else as the coded picture does. Few versions
/// of libheif pass the latter on.
HeifColours heif_colours_of(const HeifFile& file);

}  // namespace jfif::extras
