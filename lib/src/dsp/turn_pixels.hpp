#pragma once

#include "base/task_runner.hpp"
#include "model/pixels.hpp"
#include "model/turn.hpp"

namespace jfif::dsp {

/// Copies the rows of a picture from `first_row` on to where they lie in the whole turned picture.
void place_turned(const ImageView& rows, std::uint32_t first_row, Turn turn, const MutableImageView& turned,
                  TaskRunner& pool);

/// It goes down the columns of so many rows at a time, which stay in cache.
inline constexpr std::uint32_t turn_unit = 64;

}  // namespace jfif::dsp
