#include "context/scan_plans.hpp"

#include <numeric>

#include "context/arguments.hpp"
#include "model/markers.hpp"
#include "syntax/frame_size.hpp"

namespace jfif::codec {
namespace {

const HuffmanTable* table_in(const ScanPlan& plan, bool is_ac, std::uint8_t slot) {
  require(slot < Scan::slots, "a scan selects a Huffman table that cannot exist");
  if (plan.tables.empty()) return nullptr;
  const HuffmanTable* table = find_table(plan.tables, is_ac, slot);
  require(table != nullptr, "a scan lacks a Huffman table that it selects");
  return table;
}

void require_valid_tables(const ScanPlan& plan) {
  for (const HuffmanTable& table : plan.tables) {
    const std::size_t count = std::accumulate(table.counts.begin(), table.counts.end(), std::size_t{0});
    require(count == table.symbols.size() && count <= 256 && syntax::unused_codes(table) >= 0,
            "a Huffman table is not a valid code");
  }
}

void take_parameters(const ScanHeader& header, std::uint8_t marker, Scan& scan) {
  if (marker::is_progressive(marker)) {
    scan.take_band(header);
    require(scan.suits_progression(), "a scan's band or bit positions are invalid");
  } else if (marker::is_lossless(marker)) {
    scan.predictor = header.spectral_start;
    scan.point_transform = header.approximation_low;
    require(scan.predictor >= 1 && scan.predictor <= 7 && scan.point_transform < scan.precision,
            "a lossless scan's predictor or point transform is invalid");
  }
}

}  // namespace

Frame checked_frame(std::uint8_t marker, const FrameHeader& header) {
  require(marker::starts_frame(marker) && marker < marker::jpg0 && !marker::is_differential(marker),
          "the marker is not that of a sequential, progressive or lossless frame");
  require(marker::is_lossless(marker) ? header.precision >= 2 && header.precision <= 16
                                      : header.precision == 8 || header.precision == 12,
          "the frame cannot have that precision");
  require(header.width != 0 && header.height != 0, "the picture has no pixels");
  require(!header.components.empty() && header.components.size() <= max_components,
          "the frame must have 1 to 4 components");
  for (const FrameHeader::Component& each : header.components) {
    const auto [least, most] = std::minmax(each.horizontal_sampling, each.vertical_sampling);
    require(least >= 1 && most <= 4, "sampling factors must be 1 to 4");
  }
  return syntax::frame_of(header, header.height);
}

Scan checked_scan(const ScanPlan& plan, const Frame& frame, std::uint8_t marker, unsigned precision) {
  Scan scan;
  scan.precision = precision;
  scan.is_arithmetic = marker::is_arithmetic(marker);
  scan.restart_interval = plan.restart_interval;
  const std::span selectors = plan.header.components;
  std::size_t blocks = 0;
  for (const ScanHeader::Component& each : selectors) {
    require(each.id < frame.components.size() &&
                std::ranges::count(selectors, each.id, &ScanHeader::Component::id) == 1,
            "a scan's component is unknown or repeated");
    blocks += frame.components[each.id].sampling.blocks();
    scan.members.push_back({each.id});
  }
  require(selectors.size() == 1 || (blocks != 0 && blocks <= max_blocks_in_mcu),
          "an MCU must have 1 to 10 blocks");
  take_parameters(plan.header, marker, scan);
  require_valid_tables(plan);

  for (std::size_t i = 0; i < selectors.size(); ++i) {
    Scan::Member& member = scan.members[i];
    if (scan.is_arithmetic) {
      // Slots say only which members share their statistics, so any numbers will do.
      const auto first_with = [&](auto slot) {
        return static_cast<std::uint8_t>(std::ranges::find(selectors, selectors[i].*slot, slot) -
                                         selectors.begin());
      };
      member.dc_slot = first_with(&ScanHeader::Component::dc_table);
      member.ac_slot = first_with(&ScanHeader::Component::ac_table);
      member.conditioning = plan.conditioning[i];
      require(member.conditioning.lower <= member.conditioning.upper && member.conditioning.upper < 16,
              "the bounds of a small difference are invalid");
      continue;
    }
    if (scan.codes_differences()) member.dc = table_in(plan, false, member.dc_slot = selectors[i].dc_table);
    if (scan.codes_runs()) member.ac = table_in(plan, true, member.ac_slot = selectors[i].ac_table);
  }
  scan.lay_out(frame);
  require(scan.predictor == 0 || scan.restart_interval % scan.mcus_across == 0,
          "a lossless scan's restart interval is not a number of whole rows");
  return scan;
}

void require_rows_of(const Frame& frame, std::span<const BlockRows> components, bool in_whole_mcus) {
  const auto has_enough = [&](BlockRows rows, const Component& each) {
    return rows.size() >= (in_whole_mcus ? frame.mcus_down * each.sampling.vertical : each.blocks_down());
  };
  require(std::ranges::equal(components, frame.components, has_enough),
          "a component or some of its rows are missing");
}

}  // namespace jfif::codec
