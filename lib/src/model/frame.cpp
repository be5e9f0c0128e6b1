#include "model/frame.hpp"

#include <numeric>
#include <utility>

namespace jfif {

Frame::Frame(std::uint32_t columns, std::uint32_t rows, std::span<const Sampling> samplings)
    : width(columns), height(rows) {
  // A lone component is never interleaved, so its factors mean nothing (T.81 A.2.2).
  static constexpr Sampling lone;
  if (samplings.size() == 1) lone_height = std::exchange(samplings, {&lone, 1})[0].vertical;

  for (const Sampling& sampling : samplings) {
    max_sampling.horizontal = std::max(max_sampling.horizontal, sampling.horizontal);
    max_sampling.vertical = std::max(max_sampling.vertical, sampling.vertical);
  }
  mcus_across = ceil_div(width, mcu_width());
  mcus_down = ceil_div(height, mcu_height());
  components.reserve(samplings.size());
  component_of_block.reserve(max_blocks_in_mcu);
  for (const Sampling& sampling : samplings) {
    const auto index = static_cast<std::uint8_t>(components.size());
    const Size size = samples_for({width, height}, sampling);
    components.push_back({sampling, size.width, size.height, static_cast<std::uint32_t>(blocks_in_mcu())});
    component_of_block.insert(component_of_block.end(), sampling.blocks(), index);
  }
}

Sampling Frame::common_sampling() const {
  Sampling common = max_sampling;
  for (const Component& component : components) {
    common = {std::gcd(common.horizontal, component.sampling.horizontal),
              std::gcd(common.vertical, component.sampling.vertical)};
  }
  return common;
}

PieceOffsets::PieceOffsets(const Frame& frame) {
  const std::size_t mcus = std::min<std::size_t>(frame.mcus_in_piece(), frame.mcus_across);
  std::size_t count = 0;
  for (std::size_t c = 0; c < frame.components.size(); ++c) {
    starts_[c] = count;
    across_[c] = frame.components[c].sampling.horizontal;
    assert(count + mcus * across_[c] <= offsets_.size());
    for (std::size_t mcu = 0; mcu < mcus; ++mcu) {
      for (std::size_t x = 0; x < across_[c]; ++x) {
        offsets_[count++] =
            static_cast<std::uint32_t>(mcu * frame.blocks_in_mcu() + frame.components[c].first_block + x);
      }
    }
  }
}

}  // namespace jfif
