#pragma once

#include "formats/row_source.hpp"

namespace jfif::extras {

/// Puts a file's blocks of metadata into a picture, within the limits.
class MetadataCollector {
 public:
  MetadataCollector(RowSource& picture, const Limits& limits) : picture_(picture), limits_(limits) {}

  /// Call it for each block, before that is copied.
  void count(std::uint64_t bytes);

  /// With or without the signature that it has in JPEG.
  void take_exif(Bytes exif);
  void take_xmp(Bytes xmp);
  /// Bare, or among Photoshop's resources.
  void take_iptc(Bytes data);

 private:
  RowSource& picture_;
  Limits limits_;
  std::uint64_t bytes_ = 0;
};

}  // namespace jfif::extras
