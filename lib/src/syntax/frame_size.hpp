// The size of a picture: what it really is, and whether the limits and the file's length allow it. For both
// functions, the input stands at the first scan's data.
#pragma once

#include "base/input.hpp"
#include "model/memory_budget.hpp"
#include "syntax/frame_state.hpp"

namespace jfif::syntax {

/// The frame's geometry, with the height from a DNL segment if one gives or corrects it (T.81 B.2.5).
/// Unless `is_thorough`, it looks for one only where that is likely or cheap.
Frame measure_frame(const FrameState& state, Input& input, const Limits& limits, const MemoryBudget& budget,
                    bool is_thorough);

/// Throws unless the work that the frame asks for is within the limits, and in proportion to the file.
void require_affordable(const Frame& frame, const FrameState& state, const ScanHeader& first_scan,
                        Input& input, const Limits& limits);

[[noreturn]] void throw_too_many_scans(const Limits& limits, std::uint64_t offset);

}  // namespace jfif::syntax
