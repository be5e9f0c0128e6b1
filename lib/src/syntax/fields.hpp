#pragma once

#include <jfif/segments.hpp>

#include "base/bytes.hpp"

namespace jfif::syntax {

/// Takes a marker's payload apart. Whether the values make sense is for the Interpreter to say.
Segment::Fields parse_fields(std::uint8_t code, Bytes payload);

}  // namespace jfif::syntax
