#pragma once

#include <jfif/segments.hpp>

#include "syntax/segment_writer.hpp"

namespace jfif::syntax {

/// A file's bytes by their purpose, so that its frame can be replaced and all else stay as it is.
struct FileParts {
  /// The trailer starts at `picture_end`. Fill and stray bytes between segments are left out. `faults` are
  /// what reading the file has found.
  FileParts(Bytes file, std::uint64_t picture_end, std::span<const Warning> faults);

  /// The file with this frame. An MPF index is moved along with what it points at.
  [[nodiscard]] std::vector<std::uint8_t> joined(Bytes new_frame) const;

  /// Puts these in the place of all metadata and the trailer.
  void surround_with(ColourSpace colour_space, const Surroundings& surroundings);

  /// Some cameras leave a few stray bytes. More may be a segment whose marker or length is broken.
  [[nodiscard]] bool has_unknown_bytes() const { return unknown_bytes_ > 8; }

  /// SOI, and the segments that are not the frame's before the first scan.
  std::vector<std::uint8_t> head{};
  /// Tables, headers and scans.
  std::vector<std::uint8_t> frame{};
  /// Those after it. Earlier, they could change what the picture means.
  std::vector<std::uint8_t> late{};
  /// Bytes that belong to no segment and no block.
  std::uint64_t stray_bytes = 0;
  bool has_restarts = false;

 private:
  struct Index {
    Extent content;  // Within `head` or `late`.
    bool is_late;
    std::uint64_t old_origin;
  };

  void take_segment(const Segment& segment, Bytes bytes, bool is_late);
  void count_stray(Bytes bytes);

  Bytes old_trailer_;
  std::vector<std::uint8_t> new_trailer_;
  std::uint64_t old_picture_end_;
  std::uint64_t unknown_bytes_ = 0;  // The stray ones that are not filler.
  std::optional<Index> index_;
};

}  // namespace jfif::syntax
