#include "syntax/frame_state.hpp"

#include <algorithm>

#include "base/text.hpp"
#include "model/markers.hpp"

namespace jfif::syntax {
namespace {

bool allows_precision(std::uint8_t code, int bits) {
  if (marker::is_lossless(code)) return bits >= 2 && bits <= 16;
  return bits == 8 || (bits == 12 && code != marker::sof0);
}

// T.81 table B.3: the band's start selects the predictor, and the low bit is the point transform.
bool is_readable_lossless_scan(const ScanHeader& scan, std::uint8_t code, int precision) {
  const bool valid_predictor = marker::is_differential(code)
                                   ? scan.spectral_start == 0
                                   : scan.spectral_start >= 1 && scan.spectral_start <= 7;
  return valid_predictor && scan.approximation_low < precision;
}

}  // namespace

FrameState::FrameState(const Segment& segment, const FrameHeader& header, Report& report)
    : report_(report), marker_(segment.marker), offset_(segment.offset), header_(header) {
  const auto fault = [&](const std::string& message) { return Fault(rules::frame_header, offset_, message); };
  if (!allows_precision(marker_, header.precision)) {
    const Fault wrong =
        fault(text("a ", coding_process(marker_), " frame cannot have ", header.precision, "-bit samples"));
    if (header.precision != 12) throw Fault(wrong);
    report.add(wrong);  // Only its marker is wrong, and libjpeg-turbo reads it.
  }
  if (header.width == 0) throw fault("the frame's width is zero");
  if (header.components.empty()) throw fault("the frame has no components");
  if (is_progressive() && header.components.size() > max_components) {
    report.add(
        fault(text("a progressive frame has ", header.components.size(), " components, and 4 is the most")));
  }
  for (const FrameHeader::Component& component : header.components) {
    if (is_lossless() && component.quantization_table != 0) {
      report.add(fault("a lossless frame selects a quantization table"));
    }
    const auto [least, most] = std::minmax(component.horizontal_sampling, component.vertical_sampling);
    if (least < 1 || most > 4) {
      throw fault(text("component ", component.id, " has sampling factors outside 1 to 4"));
    }
    if (std::ranges::count(header.components, component.id, &FrameHeader::Component::id) > 1) {
      report.add(fault(text("component id ", component.id, " is used more than once")));
    }
  }
  if (std::max(header.width, header.height) > max_side) {
    report.add(rules::large_frame, offset_, text("libjpeg-based viewers refuse a side of over ", max_side));
  }
  ZigzagSteps ones{};
  ones.fill(1);
  steps_.assign(header.components.size(), ones);
  pending_bits_.assign(header.components.size(), nothing_begun);
}

bool FrameState::is_progressive() const {
  return marker::is_progressive(marker_);
}

bool FrameState::is_lossless() const {
  return marker::is_lossless(marker_) && marker_ != marker::sof55;
}

bool FrameState::is_arithmetic() const {
  return marker::is_arithmetic(marker_);
}

std::optional<std::size_t> FrameState::missing_component() const {
  for (std::size_t c = 0; c < pending_bits_.size(); ++c) {
    if (pending_bits_[c][0] == not_begun) return c;
  }
  return std::nullopt;
}

void FrameState::take_parameters(const ScanHeader& header, std::uint64_t offset, Scan& scan) const {
  if (is_progressive()) {
    scan.take_band(header);
    if (!scan.suits_progression() || scan.approximation_high > 13) {
      throw Fault(rules::progression, offset, "a scan's band or bit positions are invalid");
    }
  } else if (is_lossless()) {
    if (!is_readable_lossless_scan(header, marker_, header_.precision)) {
      throw Fault(rules::scan_header, offset, "a lossless scan's predictor or point transform is invalid");
    }
    if (header.spectral_end != 0 || header.approximation_high != 0) {
      report_.add(rules::scan_header, offset,
                  "a lossless scan has progressive parameters, which are ignored");
    }
    scan.predictor = header.spectral_start;
    scan.point_transform = header.approximation_low;
  } else if (marker_ != marker::sof55 && (header.spectral_start != 0 || header.spectral_end != 63 ||
                                          header.approximation_high != 0 || header.approximation_low != 0)) {
    report_.add(rules::scan_header, offset,
                "a sequential scan has progressive parameters, which are ignored");
  }
}

Scan FrameState::resolve(const ScanHeader& header, std::uint64_t offset, Tables& tables) {
  Scan scan;
  scan.members = find_members(header, offset);
  scan.precision = header_.precision;
  scan.is_arithmetic = is_arithmetic();
  take_parameters(header, offset, scan);

  const bool needs_dc = scan.codes_differences();
  const bool needs_ac = scan.codes_runs() && !is_lossless();
  for (std::size_t i = 0; i < scan.members.size(); ++i) {
    const ScanHeader::Component& selectors = header.components[i];
    Scan::Member& member = scan.members[i];
    if (scan.is_arithmetic) {
      if (needs_dc) member.dc_slot = selectors.dc_table;
      if (needs_ac) member.ac_slot = selectors.ac_table;
      member.conditioning = tables.conditioning(member.dc_slot, member.ac_slot, offset);
    } else if (marker_ != marker::sof55) {
      if (needs_dc) member.dc = &tables.huffman(false, selectors.dc_table, offset);
      if (needs_ac) member.ac = &tables.huffman(true, selectors.ac_table, offset);
    }
    if (marker_ != marker::sof55 && (std::max(selectors.dc_table, selectors.ac_table) >= Tables::slots ||
                                     (is_lossless() && selectors.ac_table != 0))) {
      report_.add(rules::unused_selector, offset,
                  text("component ", selectors.id, " selects a table that cannot exist"));
    }
    begin_component(member.component, offset, tables);
  }
  if (marker_ == marker::sof0 && tables.exceeds_baseline()) {
    report_.add(rules::baseline_tables, offset, "a baseline file may have only Huffman tables 0 and 1");
  }
  advance_progression(scan, offset);
  scan.completes_frame = is_complete();
  return scan;
}

Scan::Members FrameState::find_members(const ScanHeader& header, std::uint64_t offset) const {
  const auto fault = [&](const std::string& message) { return Fault(rules::scan_header, offset, message); };
  if (header.components.empty() || header.components.size() > max_components) {
    throw fault(text("a scan has ", header.components.size(), " components"));
  }
  Scan::Members members;
  std::size_t blocks = 0;
  for (const ScanHeader::Component& wanted : header.components) {
    // Some cameras give several components one id, so take the first that is still free.
    std::size_t c = 0;
    while (c < header_.components.size() && (header_.components[c].id != wanted.id ||
                                             std::ranges::count(members, c, &Scan::Member::component) != 0)) {
      ++c;
    }
    if (c == header_.components.size()) {
      throw fault(text("a scan names component ", wanted.id, ", which is unknown or repeated"));
    }
    if (!is_progressive() && pending_bits_[c][0] != not_begun) {
      throw fault(text("component ", wanted.id, " has a second scan"));
    }
    blocks +=
        std::size_t{header_.components[c].horizontal_sampling} * header_.components[c].vertical_sampling;
    members.push_back({.component = c});
  }
  if (members.size() > 1 && blocks > max_blocks_in_mcu) {
    throw fault(text("an MCU has ", blocks, " blocks, and 10 is the most"));
  }
  if (!std::ranges::is_sorted(members, {}, &Scan::Member::component)) {
    report_.add(fault("a scan's components are not in the frame's order"));
  }
  return members;
}

void FrameState::begin_component(std::size_t component, std::uint64_t offset, const Tables& tables) {
  if (marker::is_lossless(marker_)) return;
  const std::uint8_t slot = header_.components[component].quantization_table;
  const Tables::Steps& table = tables.quantization(slot, offset);
  if (pending_bits_[component] != nothing_begun) {
    if (steps_[component] == table.zigzag) return;
    return report_.add(rules::changed_steps, offset,
                       text("quantization table ", slot, " has changed since its component's first scan"));
  }
  steps_[component] = table.zigzag;
  if (table.precision == 16 && header_.precision == 8) {
    report_.add(marker_ == marker::sof0 ? rules::baseline_tables : rules::wide_steps, offset,
                text("quantization table ", slot, " has 16-bit steps for 8-bit samples"));
  }
}

void FrameState::advance_progression(const Scan& scan, std::uint64_t offset) {
  const auto expected =
      scan.approximation_high == 0 ? not_begun : static_cast<std::int8_t>(scan.approximation_high);
  std::uint8_t unexpected = 0;
  bool is_before_dc = false;
  for (const Scan::Member& member : scan.members) {
    PendingBits& pending = pending_bits_[member.component];
    if (scan.spectral_start != 0 && pending[0] == not_begun) is_before_dc = true;
    const std::span band = std::span(pending).first(scan.spectral_end + 1).subspan(scan.spectral_start);
    const auto low = static_cast<std::int8_t>(scan.approximation_low);
    for (std::int8_t& bits : band)
      unexpected |= static_cast<std::uint8_t>(std::exchange(bits, low) ^ expected);
  }
  is_complete_ =
      scan.approximation_low == 0 &&
      std::ranges::all_of(pending_bits_, [](const PendingBits& bits) { return bits == PendingBits{}; });
  if (unexpected != 0) {
    report_.add_damage(rules::progression, offset,
                       "a scan does not follow on from those before it, so one is lost or repeated");
  } else if (is_before_dc) {
    report_.add(rules::progression, offset, "a scan of AC coefficients comes before that of DC");
  }
}

}  // namespace jfif::syntax
