// Checks on what callers pass in.
#pragma once

#include <jfif/error.hpp>
#include <jfif/image.hpp>
#include <optional>

#include "base/compiler.hpp"

namespace jfif::codec {

[[noreturn]] JFIF_NEVER_INLINE void throw_invalid_argument(const char* message);

inline void require(bool holds, const char* message) {
  if (!holds) throw_invalid_argument(message);
}

void require_valid(PixelFormat format);
void require_valid(const ImageView& view);
void require_valid_rows(const void* top, std::ptrdiff_t stride, std::uint64_t row_size, std::uint32_t height);
void require_valid_orientation(int orientation);

/// "640x480", and "640x480+16+32".
std::string spell(Size size);
std::string spell(const Rectangle& area);

/// For memory that is to be decoded into.
Error wrong_size(const std::string& name, Size given, Size wanted);

void require_within(const Rectangle& crop, Size picture);

/// What the options `size` and `fit` make of a picture.
Size resized(Size picture, std::optional<Size> size, std::optional<Size> fit);

}  // namespace jfif::codec
