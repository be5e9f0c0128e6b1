// The size of a picture: what it really is, and whether the limits and the file's length allow it. For these
// functions, the input stands at the first scan's data.
#pragma once

#include "model/memory_budget.hpp"
#include "syntax/frame_state.hpp"
#include "syntax/look_ahead.hpp"

namespace jfif::syntax {

Frame frame_of(const FrameHeader& header, std::uint32_t height);

/// Whether to look for a DNL segment. That costs a pass over the first scan, and in a stream its bytes must
/// wait in memory. So it is done when the header's height is a placeholder, or when it is cheap.
bool is_height_in_doubt(const FrameState& state, const ScanHeader& first_scan, const Input& input);

/// The height that a DNL segment gives or corrects (T.81 B.2.5), or else the header's. 0 while it needs more
/// input.
std::uint32_t find_height(const FrameState& state, const Input& input, ScanEndSearch& search,
                          const Limits& limits, MemoryBudget budget);

/// Throws unless the work that the frame asks for is within the limits, and in proportion to the file.
/// Returns false while it needs more input.
bool require_affordable(const Frame& frame, const FrameState& state, const ScanHeader& first_scan,
                        const Input& input, const Limits& limits);

[[noreturn]] void throw_too_many_scans(const Limits& limits, std::uint64_t offset);

}  // namespace jfif::syntax
