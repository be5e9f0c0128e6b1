// A segment whose marker is damaged is passed over, and the picture is then read with other tables, colours
// or orientation than its own. These tell such a segment from bytes that never meant anything.
#pragma once

#include <jfif/segments.hpp>

#include "base/bytes.hpp"

namespace jfif::syntax {

/// For bytes that do not start with a marker that has a length: the size of the segment that stands there
/// all the same, with half a marker and a length that leads to the next one. Else 0.
std::size_t size_behind_broken_marker(Bytes bytes);

/// For bytes that follow an EOI: whether they start with a scan or its tables, or as if that marker had the
/// length of some tables.
bool goes_on_with_segments(Bytes bytes);

/// How many bytes each of those two must see, as far as `start` tells.
std::size_t bytes_to_judge_broken_marker(Bytes start);
std::size_t bytes_to_judge_after_eoi(Bytes start);

/// If a segment that is passed over holds what a marker one bit away from its own would: that marker.
std::optional<std::uint8_t> intended_marker(const Segment& segment);

}  // namespace jfif::syntax
