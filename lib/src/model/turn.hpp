#pragma once

#include <array>
#include <cstddef>
#include <jfif/image.hpp>

namespace jfif {

/// One of the eight ways to turn and mirror a picture: a transposition, and then the mirrorings.
struct Turn {
  /// What makes a picture of this Exif orientation, 1 to 8, upright.
  static constexpr Turn undoing(int orientation) {
    constexpr std::array<Turn, 8> turns{{{false, false, false},
                                         {false, true, false},
                                         {false, true, true},
                                         {false, false, true},
                                         {true, false, false},
                                         {true, true, false},
                                         {true, true, true},
                                         {true, false, true}}};
    return turns[static_cast<std::size_t>(orientation - 1)];
  }

  static constexpr Turn flipping(Flip flip) {
    return {.mirrors_x = flip == Flip::horizontal, .mirrors_y = flip == Flip::vertical};
  }

  /// The Exif orientation that it undoes.
  [[nodiscard]] constexpr int number() const {
    int orientation = 1;
    while (undoing(orientation) != *this) ++orientation;
    return orientation;
  }

  [[nodiscard]] constexpr Size applied_to(Size size) const {
    return transposes ? Size{size.height, size.width} : size;
  }

  /// Where a part of the turned picture, whose size is `turned`, lay before.
  [[nodiscard]] constexpr Rectangle origin_of(Rectangle part, Size turned) const {
    if (mirrors_x) part.x = turned.width - part.x - part.width;
    if (mirrors_y) part.y = turned.height - part.y - part.height;
    return transposes ? Rectangle{part.y, part.x, part.height, part.width} : part;
  }

  /// Where a part of a picture of this size comes to lie.
  [[nodiscard]] constexpr Rectangle applied_to(Rectangle part, Size size) const {
    if (transposes) part = {part.y, part.x, part.height, part.width};
    return Turn{false, mirrors_x, mirrors_y}.origin_of(part, applied_to(size));
  }

  [[nodiscard]] constexpr Turn then(Turn next) const {
    return {transposes != next.transposes, (next.transposes ? mirrors_y : mirrors_x) != next.mirrors_x,
            (next.transposes ? mirrors_x : mirrors_y) != next.mirrors_y};
  }
  bool operator==(const Turn&) const = default;

  bool transposes = false;
  bool mirrors_x = false;
  bool mirrors_y = false;
};

}  // namespace jfif
