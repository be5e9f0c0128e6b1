// What the callers of FrameDecoder and FrameEncoder say of a frame and its scans, checked.
#pragma once

#include "model/scan.hpp"

namespace jfif::codec {

/// `marker` is its SOFn.
Frame checked_frame(std::uint8_t marker, const FrameHeader& header);

/// It points at the plan's tables. Without any, it has only their slots.
Scan checked_scan(const ScanPlan& plan, const Frame& frame, std::uint8_t marker, unsigned precision);

void require_rows_of(const Frame& frame, std::span<const BlockRows> components, bool in_whole_mcus);

}  // namespace jfif::codec
