#pragma once

#include <cstdint>

namespace jfif {

/// What a step of decoding has come to.
enum class Event : std::uint8_t {
  input_needed,  // Nothing more can be done with the bytes so far.
  segment,       // A marker segment has been read, or bytes between two.
  header,        // The first scan begins, so the picture's size and colours are known.
  rows,          // Some rows have been written.
  scan,          // A scan's data has been read.
  end,
};

}  // namespace jfif
