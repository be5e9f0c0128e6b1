// Scaling, cropping, resizing and turning a plane of any precision, in plain loops.
#pragma once

#include "base/task_runner.hpp"
#include "dsp/filter.hpp"
#include "model/turn.hpp"

namespace jfif::dsp {

/// An area of the plane as it is when each square of `divisor` samples a side has become their mean. Past the
/// plane's edges, its last samples repeat.
Image16 averaged(const Image16& plane, const Rectangle& area, std::uint32_t divisor, TaskRunner& pool);

/// As Resampler does it.
Image16 resampled(const Image16& plane, const Stretch& across, const Stretch& down, unsigned precision,
                  TaskRunner& pool);

Image16 turned(const Image16& plane, Turn turn, TaskRunner& pool);

}  // namespace jfif::dsp
