#pragma once

#include "base/bytes.hpp"

namespace jfif::entropy {

/// Restart markers count modulo this (T.81 E.1.4).
inline constexpr std::size_t restart_numbers = 8;

/// The bytes that a scan or restart interval has beyond its last block, and the evidence on what they are.
///
/// Damage seldom leaves an invalid code. More often the reader synchronizes again a few blocks ahead of
/// itself, and the only trace is data left over at the end. But sound files have bytes there too: fill, a
/// writer's slip, or a trailer in place of EOI.
struct Surplus {
  enum class Padding : std::uint8_t { ones, zeros, mixed, none };

  /// Takes the next of the bytes, unstuffed.
  void add(Bytes more) {
    if (size == 0 && !more.empty()) first = more[0];
    size += more.size();
    stuffed += static_cast<std::size_t>(std::ranges::count(more, 0xFF));
    is_fill = is_fill && std::ranges::all_of(more, [&](std::uint8_t byte) { return byte == first; });
    is_text = is_text && std::ranges::all_of(more, [](std::uint8_t byte) {
                return (byte >= ' ' && byte <= '~') || (byte >= '\t' && byte <= '\r');
              });
  }

  static constexpr std::uint64_t few_bytes = 16;

  [[nodiscard]] bool is_binary() const { return size > few_bytes && !is_fill && !is_text; }

  [[nodiscard]] bool is_damage() const {
    constexpr std::uint64_t long_word = 8;
    if (began_in_blocks && (!blocks_are_flat || !ends_at_due_marker)) return true;
    if (restart_markers >= restart_numbers || (has_data_after && is_binary())) return true;
    if ((is_fill && size > long_word) || (is_text && size >= long_word)) return false;
    // Only scan data has a zero after nearly every FF.
    if (stuffed >= 3 && stuffed > 4 * false_markers) return true;
    if (!ends_at_due_marker || false_markers != 0) return false;
    // Nothing else shows that an arithmetic code has gone wrong, and zeros are what follows it anyway.
    if (padding == Padding::none) return !is_fill || first != 0;
    // One or two blocks are short enough to form by chance.
    if (whole_blocks >= 3 || (whole_blocks != 0 && padding == Padding::mixed)) return true;
    return padding == Padding::mixed && !is_fill && (has_data_after || !was_tried_as_blocks);
  }

  Padding padding = Padding::ones;  // After the last block.
  std::uint64_t size = 0;
  std::uint64_t stuffed = 0;
  std::uint64_t false_markers = 0;
  std::uint64_t restart_markers = 0;
  std::uint8_t first = 0;
  bool is_fill = true;  // One value throughout.
  bool is_text = true;
  bool ends_at_due_marker = false;
  bool has_data_after = false;  // Writers slip at the end of a picture, and hardly ever inside it.

  /// Progressive data cannot be: a refinement means nothing without the block that it refines.
  bool was_tried_as_blocks = false;
  /// How many it reads as, if they end exactly at a marker.
  std::uint64_t whole_blocks = 0;
  /// The fill began before the last block did, as when the end of a file has been zeroed.
  bool began_in_blocks = false;
  /// A flat area can be all zeros too, but its blocks take only a few bits.
  bool blocks_are_flat = false;
};

}  // namespace jfif::entropy
