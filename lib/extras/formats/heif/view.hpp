#pragma once

#include "formats/heif/file.hpp"

namespace jfif::extras {

/// Where the pixels of the primary picture lie among the stored ones, after its crop, turn and mirroring.
struct HeifView {
  struct Offset {
    std::ptrdiff_t x = 0;
    std::ptrdiff_t y = 0;
  };

  /// Throws if the crop makes no sense.
  HeifView(const HeifFile& file, Size stored);

  [[nodiscard]] Offset at(std::uint32_t x, std::uint32_t y) const;

  Size size;
  /// The top left pixel, and the steps from it.
  Offset first{0, 0};
  Offset right{1, 0};
  Offset down{0, 1};

 private:
  void crop(HeifFields box);
  void mirror_left_and_right();
  void mirror_top_and_bottom();
};

}  // namespace jfif::extras
