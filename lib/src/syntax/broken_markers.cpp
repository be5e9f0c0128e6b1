#include "syntax/broken_markers.hpp"

#include "metadata/signatures.hpp"
#include "model/markers.hpp"
#include "syntax/table_bytes.hpp"

namespace jfif::syntax {
namespace {

bool holds_tables(std::uint8_t code, Bytes payload) {
  if (payload.empty() || payload[0] % 16 > 3 || check_tables(code, payload)) return false;
  const Bytes first = TableBytes::take(code, payload).content;
  return std::ranges::max(first) != 0;  // Blank padding reads as empty tables.
}

bool holds_known_metadata(std::uint8_t code, Bytes payload) {
  static constexpr std::array known{signature::jfif,        signature::exif,          signature::xmp,
                                    signature::icc_profile, signature::multi_picture, signature::iso_gain_map,
                                    signature::photoshop,   signature::extended_xmp,  signature::adobe};
  return std::ranges::any_of(known, [&](const Signature& each) {
    return code == marker::app0 + each.number && starts_with(payload, each.text);
  });
}

/// The length field at `at` in the unread input, if a marker stands where that leads. Else 0.
std::size_t length_to_marker(Input& input, std::size_t at) {
  const Bytes field = slice(input.peek(at + 2), at, 2);
  const std::size_t length = field.size() == 2 ? read_u16(field, 0) : 0;
  const Bytes next = slice(input.peek(at + length + 2), at + length, 2);
  return length > 2 && next.size() == 2 && next[0] == 0xFF && marker::ends_scan(next[1]) ? length : 0;
}

}  // namespace

std::size_t size_behind_broken_marker(Input& input) {
  const Bytes start = input.peek(2);
  if (start.size() < 2 || (start[0] != 0xFF && start[1] < marker::sof0)) return 0;
  const std::size_t length = length_to_marker(input, 2);
  return length != 0 ? 2 + length : 0;
}

bool goes_on_with_segments(Input& input) {
  const Bytes start = input.peek(2);
  if (starts_with(start, "\xFF"))
    return start.size() > 1 && (start[1] == marker::sos || start[1] == marker::dht);
  return length_to_marker(input, 0) != 0;
}

std::optional<std::uint8_t> intended_marker(const Segment& segment) {
  // Makers do put Exif and the like into other application segments than the usual ones.
  if (marker::holds_metadata(segment.marker)) {
    const bool was_dht = (segment.marker ^ marker::dht) == 0x20 && holds_tables(marker::dht, segment.payload);
    return was_dht ? std::optional(marker::dht) : std::nullopt;
  }
  for (unsigned bit = 1; bit < 256; bit *= 2) {
    const auto code = static_cast<std::uint8_t>(segment.marker ^ bit);
    const bool has_tables = code == marker::dht || code == marker::dqt;
    if (has_tables ? holds_tables(code, segment.payload) : holds_known_metadata(code, segment.payload))
      return code;
  }
  return std::nullopt;
}

}  // namespace jfif::syntax
