#pragma once

#include "tune/dc_trellis.hpp"
#include "tune/trellis.hpp"

namespace jfif::tune {

/// What a pass had to choose from in one row of a component.
struct RowChoices {
  std::vector<Dc> dc;
  std::vector<Choice> ac;
};

/// The steps that would have served the recorded choices best, each tried with all else as it was. Besides
/// fitting the picture's statistics, this finds the steps of an earlier compression, which cost no error.
/// `coverage` is the share of the picture that was recorded: the less, the more evidence a change needs.
ZigzagSteps better_steps(const ZigzagSteps& steps, std::span<const RowChoices> choices, const Rates& rates,
                         float coverage, Isa isa);

}  // namespace jfif::tune
