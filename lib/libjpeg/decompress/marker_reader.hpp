// Reads segments from the client's source into its struct. Where the source suspends, all that it has offered
// has been consumed, and the next call goes on from there.
#pragma once

#include <vector>

#include "abi.hpp"

namespace jfif::libjpeg {

/// What the client wants done with APP0 to APP15, and then COM.
struct MarkerWish {
  MarkerProcessor processor = nullptr;
  unsigned bytes_to_save = 0;
};
using MarkerWishes = std::array<MarkerWish, 17>;

struct MarkerPlace {
  bool saw_soi = false;
  Byte frame_marker = 0;
  /// An FF has been consumed, and the byte after it has not.
  bool is_after_ff = false;
  unsigned stray_bytes = 0;
  /// What has been consumed of the segment. After a suspension it is read again from here.
  std::vector<Byte> segment;
  SavedMarker* last_saved = nullptr;
};

/// Has the source offer a byte, and returns false if it suspends.
inline bool has_input(Decompress& info) {
  return info.src->bytes_in_buffer != 0 ||
         (info.src->fill_input_buffer(&info) != 0 && info.src->bytes_in_buffer != 0);
}

inline const Byte* consume(SourceManager& source, std::size_t count) {
  source.bytes_in_buffer -= count;
  source.next_input_byte += count;
  return source.next_input_byte - count;
}

/// Passes all before the next marker, and puts that in `unread_marker`. Returns false if the source suspends.
bool seek_marker(Decompress& info);

/// As far as the next scan's data or the file's end.
Reached read_markers(Decompress& info);

void save_markers(Decompress& info, int marker, unsigned most_bytes);
void set_marker_processor(Decompress& info, int marker, MarkerProcessor processor);

}  // namespace jfif::libjpeg
