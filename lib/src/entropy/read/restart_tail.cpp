#include "entropy/read/restart_tail.hpp"

#include "model/markers.hpp"

namespace jfif::entropy {
namespace {

bool starts_scan_or_file(Input& input, MarkerAhead found) {
  constexpr std::size_t size = 5;
  if (found.code != marker::sos && found.code != marker::soi) return false;
  const Bytes bytes = slice(input.peek(found.at + size), found.at, size);
  return bytes.size() == size &&
         (found.code == marker::soi ? bytes[2] == 0xFF : read_u16(bytes, 2) == 6 + 2 * bytes[4]);
}

/// Where this scan's restart markers go on, or 0. Chance hardly ever forms three in sequence.
std::size_t where_restarts_resume(Input& input, std::size_t from, std::size_t to) {
  int in_sequence = 0;
  std::uint8_t previous = 0;
  for (MarkerAhead found = marker_ahead(input, from, to);
       found.code != 0 && !starts_scan_or_file(input, found); found = marker_ahead(input, found.at + 2, to)) {
    in_sequence = marker::restart_follows(found.code, previous) ? in_sequence + 1 : 1;
    if (in_sequence == 3) return found.at;
    previous = found.code;
  }
  return 0;
}

}  // namespace

MarkerAhead marker_ahead(Input& input, std::size_t from, std::size_t to, std::uint8_t lowest) {
  for (std::size_t at = from; at < to; ++at) {
    const Bytes bytes = slice(input.peek(at + 2), 0, std::uint64_t{to} + 1);
    if (bytes.size() < at + 2) break;
    at = std::min(text_of(bytes).find('\xFF', at), bytes.size() - 2);
    if (bytes[at] == 0xFF && bytes[at + 1] >= lowest && bytes[at + 1] != 0xFF) return {at, bytes[at + 1]};
  }
  return {};
}

void RestartTail::add(std::uint8_t code) {
  if (!marker::restart_follows(code, last_code)) first = end;
  last_code = code;
  ++end;
}

void RestartTail::add_rest(Input& input, std::size_t reach) {
  constexpr std::size_t longest_damage = 1 << 20;
  for (MarkerAhead found = marker_ahead(input, 0, reach); found.code != 0;
       found = marker_ahead(input, found.at + 2, reach)) {
    if (marker::is_restart(found.code)) add(found.code);
    if (!marker::ends_scan(found.code) || input.offset() + found.at < false_ends_before) continue;
    const std::size_t resumption = where_restarts_resume(input, found.at, found.at + longest_damage);
    reaches_scan_end = resumption == 0;
    if (reaches_scan_end) return;
    false_ends_before = input.offset() + resumption;
  }
}

}  // namespace jfif::entropy
