#include "context/arguments.hpp"

#include <jfif/encode.hpp>

#include "base/checked.hpp"
#include "base/text.hpp"

namespace jfif::codec {

void throw_invalid_argument(const char* message) {
  throw Error(ErrorCode::invalid_argument, message);
}

void require_valid(PixelFormat format) {
  require(format <= PixelFormat::abgr, "the pixel format is unknown");
}

void require_valid(const ImageView& view) {
  require_valid(view.format);
  require_valid_rows(view.data, view.stride, std::uint64_t{view.width} * bytes_per_pixel(view.format),
                     view.height);
}

void require_valid_rows(const void* top, std::ptrdiff_t stride, std::uint64_t row_size,
                        std::uint32_t height) {
  require(top != nullptr || height == 0, "the view has no pixels");
  require(row_size <= max_object_size, "the view is larger than memory");
  if (height <= 1) return;
  const auto signed_size = static_cast<std::ptrdiff_t>(row_size);
  require(stride >= signed_size || stride <= -signed_size, "the stride is shorter than a row");
  const auto longest = static_cast<std::ptrdiff_t>(max_object_size / height);
  require(stride <= longest && stride >= -longest, "the view is larger than memory");
}

void require_valid_orientation(int orientation) {
  require(orientation >= 1 && orientation <= 8, "the orientation must be 1 to 8");
}

std::string spell(Size size) {
  return text(size.width, "x", size.height);
}

std::string spell(const Rectangle& area) {
  return text(area.width, "x", area.height, "+", area.x, "+", area.y);
}

Error wrong_size(const std::string& name, Size given, Size wanted) {
  return {ErrorCode::invalid_argument,
          text(name, " is ", spell(given), ", and the picture's size is ", spell(wanted))};
}

void require_within(const Rectangle& crop, Size picture) {
  if (crop.width == 0 || crop.height == 0 || std::uint64_t{crop.x} + crop.width > picture.width ||
      std::uint64_t{crop.y} + crop.height > picture.height) {
    throw Error(ErrorCode::invalid_argument,
                text("the crop ", spell(crop), " is empty or not within the ", spell(picture), " picture"), 0,
                "crop-outside");
  }
}

Size resized(Size picture, std::optional<Size> size, std::optional<Size> fit) {
  require(!size || !fit, "there can be a size or a box to fit, but not both");
  if (!size && !fit) return picture;
  const Size asked = size ? *size : *fit;
  const bool is_empty = asked.width == 0 || asked.height == 0;
  if (is_empty || (size && std::max(asked.width, asked.height) > max_side)) {
    throw Error(ErrorCode::invalid_argument,
                text("the ", spell(picture), " picture cannot be resized to ", spell(asked),
                     is_empty ? ", which is empty" : text(", which has a side of over ", max_side)),
                0, "bad-size");
  }
  return size ? asked : fitted(picture, asked);
}

}  // namespace jfif::codec
