#include "formats/heif/view.hpp"

#include <cmath>

namespace jfif::extras {

// ISO/IEC 23008-12 6.5.9, 6.5.10 and 6.5.12. They apply in the order in which they are listed.
HeifView::HeifView(const HeifFile& file, Size stored) : size(stored) {
  for (const auto& [type, data] : file.properties_of(file.primary())) {
    if (type == "clap") crop(file.fields_of(data));
    if (type == "imir") big_at(data, 0, 1) % 2 == 0 ? mirror_top_and_bottom() : mirror_left_and_right();
    for (std::uint32_t turns = type == "irot" ? big_at(data, 0, 1) % 4 : 0; turns != 0; --turns) {
      mirror_left_and_right();  // With the exchange of the axes, that is a quarter turn to the left.
      std::swap(right, down);
      std::swap(size.width, size.height);
    }
  }
}

HeifView::Offset HeifView::at(std::uint32_t x, std::uint32_t y) const {
  const Offset steps{static_cast<std::ptrdiff_t>(x), static_cast<std::ptrdiff_t>(y)};
  return {first.x + steps.x * right.x + steps.y * down.x, first.y + steps.x * right.y + steps.y * down.y};
}

// The size, and then how far the middle lies from the picture's. Parts of a pixel are rounded as by libheif.
void HeifView::crop(HeifFields box) {
  const auto fraction = [&box] {
    const double numerator = static_cast<std::int32_t>(box.number(32));
    const std::uint32_t denominator = box.number(32);
    if (denominator == 0) box.fail("its crop has a fraction over zero");
    return numerator / denominator;
  };
  const double exact_width = fraction();
  const double exact_height = fraction();
  const double left = std::floor(fraction() + (size.width - exact_width) / 2);
  const double top = std::floor(fraction() + (size.height - exact_height) / 2 + 0.5);
  const double width = std::round(exact_width);
  const double height = std::round(exact_height);
  if (left < 0 || top < 0 || width < 1 || height < 1 || left + width > size.width ||
      top + height > size.height) {
    box.fail("its crop does not lie within the picture");
  }
  first = at(static_cast<std::uint32_t>(left), static_cast<std::uint32_t>(top));
  size = {static_cast<std::uint32_t>(width), static_cast<std::uint32_t>(height)};
}

void HeifView::mirror_left_and_right() {
  first = at(size.width - 1, 0);
  right = {-right.x, -right.y};
}

void HeifView::mirror_top_and_bottom() {
  first = at(0, size.height - 1);
  down = {-down.x, -down.y};
}

}  // namespace jfif::extras
