// A frame's samples at any precision, a whole plane for each component.
#pragma once

#include "model/frame.hpp"
#include "model/memory_budget.hpp"
#include "model/pixels.hpp"

namespace jfif {

/// What stands for a sample that is lost.
constexpr std::uint16_t middle_gray(unsigned precision) {
  return static_cast<std::uint16_t>(1U << (precision - 1));
}

/// All are claimed before any is allocated.
inline std::vector<Image16> gray_planes(const Frame& frame, unsigned precision, MemoryBudget& budget) {
  for (const Component& component : frame.components) {
    budget.claim(std::uint64_t{component.width} * component.height * sizeof(std::uint16_t), "the samples");
  }
  std::vector<Image16> planes;
  planes.reserve(frame.components.size());
  for (const Component& component : frame.components) {
    planes.push_back(make_image16({component.width, component.height}, 1, middle_gray(precision)));
  }
  return planes;
}

}  // namespace jfif
