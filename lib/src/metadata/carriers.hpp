#pragma once

#include <functional>

#include "metadata/photoshop.hpp"

namespace jfif::metadata {

/// What to do to each format. One that is left unset is not visited, and what is left empty is dropped.
struct Editors {
  std::function<void(std::vector<std::uint8_t>&)> exif{};
  std::function<void(std::string&)> xmp{};
  std::function<void(std::vector<Resource>&)> photoshop{};
};

/// Visits every copy of Exif and XMP: the first, further segments, extended XMP, and those inside
/// Photoshop's resources. What an editor leaves alone stays byte for byte.
void edit_carriers(Metadata& metadata, const Editors& editors);

}  // namespace jfif::metadata
