#include "model/scan.hpp"

#include <algorithm>

namespace jfif {

Scan Scan::of_one(const Frame& frame, std::size_t component) {
  Scan scan;
  scan.members.push_back({component});
  scan.lay_out(frame);
  return scan;
}

bool Scan::is_whole_frame(const Frame& frame) const {
  return spectral_start == 0 && spectral_end == 63 && members.size() == frame.components.size() &&
         std::ranges::is_sorted(members, {}, &Member::component);
}

bool Scan::suits_progression() const {
  const bool valid_band = spectral_start == 0
                              ? spectral_end == 0
                              : spectral_start <= spectral_end && spectral_end < 64 && members.size() == 1;
  const bool one_bit_more = approximation_high == 0 || approximation_high == approximation_low + 1;
  return valid_band && one_bit_more && approximation_low <= 13;
}

void Scan::lay_out(const Frame& frame) {
  member_of_block = {};
  if (members.size() == 1) {
    const Component& component = frame.components[members[0].component];
    mcus_across = ceil_div(component.width, unit());
    mcus_down = ceil_div(component.height, unit());
    member_of_block.push_back(0);
    return;
  }
  mcus_across = ceil_div(frame.width, unit() * frame.max_sampling.horizontal);
  mcus_down = ceil_div(frame.height, unit() * frame.max_sampling.vertical);
  for (std::size_t member = 0; member < members.size(); ++member) {
    const std::uint32_t blocks = frame.components[members[member].component].sampling.blocks();
    for (std::uint32_t i = 0; i < blocks; ++i) member_of_block.push_back(static_cast<std::uint8_t>(member));
  }
}

const HuffmanTable* find_table(std::span<const HuffmanTable> tables, bool is_ac, std::uint8_t slot) {
  const auto table = std::ranges::find_if(
      tables, [&](const HuffmanTable& each) { return each.is_ac == is_ac && each.slot == slot; });
  return table != tables.end() ? &*table : nullptr;
}

ScanOrder::ScanOrder(const Frame& frame, const Scan& scan)
    : blocks_in_frame_row_(frame.mcus_across * frame.blocks_in_mcu()) {
  const bool alone = scan.members.size() == 1;
  if (alone) lone_ = frame.components[scan.members[0].component].sampling;
  offsets_.reserve(scan.mcus_across * scan.blocks_in_mcu());
  for (std::uint32_t mcu = 0; mcu < scan.mcus_across; ++mcu) {
    for (const Scan::Member& member : scan.members) {
      const Sampling sampling = alone ? Sampling{} : frame.components[member.component].sampling;
      const std::size_t first = frame.block_index(member.component, mcu * sampling.horizontal, 0);
      for (std::uint32_t block = 0; block < sampling.blocks(); ++block) {
        offsets_.push_back(static_cast<std::uint32_t>(first + block));
      }
    }
  }
}

}  // namespace jfif
