// Restart markers count only modulo 8, so after damage their numbers cannot say how many intervals were lost.
// The markers that are left up to the scan's end can.
#pragma once

#include "base/input.hpp"
#include "base/resumable.hpp"

namespace jfif::entropy {

struct MarkerAhead {
  std::size_t at = 0;     // In the unread input.
  std::uint8_t code = 0;  // Zero if there is none.
};

/// The first with a code from `lowest` up that starts within a stretch of the unread input.
Resumable<MarkerAhead> marker_ahead(const Input& input, std::size_t from, std::size_t to,
                                    std::uint8_t lowest = 1);

/// A scan's last restart markers, as far back as their numbers follow on from each other.
struct RestartTail {
  /// Takes the scan's next restart marker.
  void add(std::uint8_t code);
  /// Takes all that are left in the unread input, if the scan ends within `reach` bytes. It should have
  /// `due`.
  Resumable<> add_rest(const Input& input, std::size_t reach, std::uint64_t due);

  /// Where they start and end among all the restart markers that the scan has.
  std::uint64_t first = 0;
  std::uint64_t end = 0;
  std::uint8_t last_code = 0;
  bool reaches_scan_end = false;
  /// Restart markers go on up to this offset in the file, so any marker before it that ends a scan is damage.
  std::uint64_t false_ends_before = 0;
};

}  // namespace jfif::entropy
