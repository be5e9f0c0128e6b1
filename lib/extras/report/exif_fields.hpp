// The Exif fields that people ask about, in words. They may hold any text from the file.
#pragma once

#include <vector>

#include "util/bytes.hpp"

namespace jfif::extras {

/// Labels and values. Fields that are absent or broken are left out.
std::vector<std::pair<std::string, std::string>> exif_fields(Bytes exif);

/// "48.85820 N, 2.29450 E", or nothing.
std::string exif_position(Bytes exif);

}  // namespace jfif::extras
