#pragma once

#include <string>

#include "base/bytes.hpp"

namespace jfif {

/// RFC 1321, as 32 capital hexadecimal digits. Extended XMP is named by it; it secures nothing.
std::string md5_digits(Bytes message);

}  // namespace jfif
