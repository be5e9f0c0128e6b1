// Tells whether bytes of an unknown format hold a picture, or might.
#pragma once

#include <optional>

#include "base/bytes.hpp"

namespace jfif::metadata {

inline constexpr std::string_view base64_digits =
    "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";

/// The first JPEG file that starts at `from` or later, as far as it goes. Its first byte may be wrong, as
/// some cameras make it.
std::optional<Extent> find_jpeg(Bytes bytes, std::size_t from = 0);

/// Whether there is a JPEG or PNG file among them, plain or in base64.
bool holds_picture(Bytes bytes);

/// Whether this is words or numbers, and not binary data or an encoding of some.
bool is_plain_text(Bytes bytes);

}  // namespace jfif::metadata
