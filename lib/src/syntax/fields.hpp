#pragma once

#include <jfif/segments.hpp>

#include "base/bytes.hpp"

namespace jfif::syntax {

/// Whether sound DQT and DHT segments get fields, or are to be read as TableBytes.
enum class TableFields : bool { left_in_payload, copied };

/// Takes a marker's payload apart. Whether the values make sense is for the Interpreter to say.
Segment::Fields parse_fields(std::uint8_t code, Bytes payload, TableFields tables);

}  // namespace jfif::syntax
