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
  return marker::holds_metadata(code) && std::ranges::any_of(known, [&](const Signature& each) {
           return code == marker::app0 + each.number && starts_with(payload, each.text);
         });
}

/// The length field that starts `bytes`, if a marker stands where that leads. Else 0.
std::size_t length_to_marker(Bytes bytes) {
  const std::size_t length = bytes.size() >= 2 ? read_u16(bytes, 0) : 0;
  const Bytes next = slice(bytes, length, 2);
  return length > 2 && next.size() == 2 && next[0] == 0xFF && marker::ends_scan(next[1]) ? length : 0;
}

std::size_t bytes_to_judge_length(Bytes start) {
  return 2U + (start.size() >= 2 ? read_u16(start, 0) : 0U);
}

bool is_half_marker(Bytes start) {
  return start.size() >= 2 && start[1] != 0xFF && (start[0] == 0xFF || start[1] >= marker::sof0);
}

/// Text, and the next picture of a stream, then show themselves by their first byte.
bool may_be_length_of_tables(Bytes start) {
  constexpr std::size_t longest_tables = 2 + 8 * (17 + 256);
  return !start.empty() && start[0] <= longest_tables / 256;
}

}  // namespace

std::size_t size_behind_broken_marker(Bytes bytes) {
  const std::size_t length = is_half_marker(bytes) ? length_to_marker(bytes.subspan(2)) : 0;
  return length != 0 ? 2 + length : 0;
}

std::size_t bytes_to_judge_broken_marker(Bytes start) {
  return is_half_marker(start) ? 2 + bytes_to_judge_length(start.subspan(2)) : 2;
}

bool goes_on_with_segments(Bytes bytes) {
  return starts_with(bytes, "\xFF\xDA") || starts_with(bytes, "\xFF\xC4") ||
         (may_be_length_of_tables(bytes) && length_to_marker(bytes) != 0);
}

std::size_t bytes_to_judge_after_eoi(Bytes start) {
  if (may_be_length_of_tables(start)) return bytes_to_judge_length(start);
  return starts_with(start, "\xFF") ? 2 : 1;
}

std::optional<std::uint8_t> intended_marker(const Segment& segment) {
  if (segment.payload.empty()) return std::nullopt;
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
