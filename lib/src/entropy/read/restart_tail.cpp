#include "entropy/read/restart_tail.hpp"

#include "model/markers.hpp"

namespace jfif::entropy {
namespace {

/// Where this scan's restart markers go on, or 0. Chance hardly ever forms three in sequence.
Resumable<std::size_t> where_restarts_resume(const Input& input, std::size_t from, std::size_t to) {
  int in_sequence = 0;
  for (std::uint8_t previous = 0;;) {
    const MarkerAhead found = co_await marker_ahead(input, from, to);
    if (found.code == 0) co_return 0;
    if (found.code == marker::sos || found.code == marker::soi) {
      constexpr std::size_t size = 5;
      while (!input.has(found.at + size)) co_await more_input;
      const Bytes bytes = slice(input.bytes(), found.at, size);
      if (bytes.size() == size &&
          (found.code == marker::soi ? bytes[2] == 0xFF : read_u16(bytes, 2) == 6 + 2 * bytes[4])) {
        co_return 0;  // Another scan or file starts.
      }
    }
    in_sequence = marker::restart_follows(found.code, previous) ? in_sequence + 1 : 1;
    if (in_sequence == 3) co_return found.at;
    previous = found.code;
    from = found.at + 2;
  }
}

}  // namespace

Resumable<MarkerAhead> marker_ahead(const Input& input, std::size_t from, std::size_t to,
                                    std::uint8_t lowest) {
  for (std::size_t at = from; at < to; ++at) {
    while (!input.has(at + 2)) co_await more_input;
    const Bytes bytes = slice(input.bytes(), 0, std::uint64_t{to} + 1);
    if (bytes.size() < at + 2) break;
    at = std::min(text_of(bytes).find('\xFF', at), bytes.size() - 2);
    if (bytes[at] == 0xFF && bytes[at + 1] >= lowest && bytes[at + 1] != 0xFF) {
      co_return MarkerAhead{at, bytes[at + 1]};
    }
  }
  co_return MarkerAhead{};
}

void RestartTail::add(std::uint8_t code) {
  if (!marker::restart_follows(code, last_code)) first = end;
  last_code = code;
  ++end;
}

Resumable<> RestartTail::add_rest(const Input& input, std::size_t reach, std::uint64_t due) {
  constexpr std::size_t longest_damage = 1 << 20;
  for (std::size_t from = 0; !reaches_scan_end;) {
    const MarkerAhead found = co_await marker_ahead(input, from, reach);
    if (found.code == 0) break;
    from = found.at + 2;
    if (marker::is_restart(found.code)) add(found.code);
    if (!marker::ends_scan(found.code) || input.offset() + found.at < false_ends_before) continue;
    // A stream may have nothing after EOI for a long time, so one that is due is believed.
    std::size_t resumption = 0;
    if (found.code != marker::eoi || end != due) {
      resumption = co_await where_restarts_resume(input, found.at, found.at + longest_damage);
    }
    reaches_scan_end = resumption == 0;
    if (!reaches_scan_end) false_ends_before = input.offset() + resumption;
  }
}

}  // namespace jfif::entropy
