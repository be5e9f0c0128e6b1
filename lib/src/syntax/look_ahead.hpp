// What can be told of a file from bytes that have not been read yet.
#pragma once

#include <optional>

#include "base/input.hpp"

namespace jfif::syntax {

/// What follows a scan's data.
struct AfterScan {
  bool has_arrived = false;
  bool is_arriving = false;               // A DNL segment has begun.
  std::optional<std::uint16_t> height{};  // From a DNL segment.
  /// A marker follows that segment. Otherwise it is damage in the data, and no reason to doubt a height.
  bool can_correct_height = false;
};

/// Looks for the ends of scans, and goes through no byte twice.
class ScanEndSearch {
 public:
  /// The input must stand in a scan's data.
  AfterScan look(const Input& input);

 private:
  std::uint64_t searched_ = 0;  // In the file.
};

/// For bytes that start with a scan's data: how many scans begin before EOI, the first among them. It stops
/// counting past `most`.
std::uint64_t count_scans(Bytes bytes, std::uint64_t most);

/// Whether a file may have a DNL segment after its last scan: one is near its end, or a trailer hides that
/// end.
bool may_end_with_height(Bytes bytes);

/// How many bytes is_foreign() must see, as far as `start` tells.
std::size_t bytes_to_judge_foreign(Bytes start);

/// Whether bytes that follow a complete picture only look like a segment of it: they are another file, or
/// a marker that lies by chance in a trailer that has no EOI before it.
bool is_foreign(Bytes bytes);

}  // namespace jfif::syntax
