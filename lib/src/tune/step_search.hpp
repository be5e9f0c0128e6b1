#pragma once

#include "tune/trellis.hpp"

namespace jfif::tune {

/// The steps that would have served the recorded choices best, each tried with all else as it was. Besides
/// fitting the picture's statistics, this finds the steps of an earlier compression, which cost no error.
/// `coverage` is the share of the picture that was recorded: the less, the more evidence a change needs.
ZigzagSteps better_steps(const ZigzagSteps& steps, std::span<const std::vector<Choice>> choices,
                         const Rates& rates, float coverage);

}  // namespace jfif::tune
