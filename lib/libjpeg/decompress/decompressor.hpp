#pragma once

#include <jfif/frames.hpp>

#include "decompress/marker_reader.hpp"
#include "decompress/pixel_plan.hpp"
#include "decompress/scan_feeder.hpp"

namespace jfif::libjpeg {

/// All that a Decompress keeps from the client.
struct Decompressor {
  /// What lasts from a file's first byte until it is finished or abandoned.
  struct Picture {
    MarkerPlace markers;
    bool has_header = false;
    bool has_multiple_scans = false;
    bool is_at_end = false;

    bool is_in_scan = false;
    bool is_scan_decoded = false;
    ScanFeeder feeder;
    /// They are found ahead of time, and wait until their rows are asked for.
    std::vector<ScanFault> faults;
    std::size_t faults_told = 0;

    /// Only for a client that has asked for coefficients.
    VirtualArray** arrays = nullptr;
    std::array<BlockRows, most_in_scan> block_rows;

    PixelPlan pixels;
    FrameOutput output;
    bool has_begun_output = false;
    unsigned mcu_rows_given = 0;
    int passes_done = 0;
    std::vector<Byte> row;
  };

  explicit Decompressor(FrameDecoder decoder) : codec(std::move(decoder)) {}

  FrameDecoder codec;
  MarkerWishes wishes;
  Picture picture;
};

inline bool is_lossless(const Decompress& info) {
  return (info.state->picture.markers.frame_marker & 3) == 3;
}

/// Whether its rows come from the library as 16-bit channels.
inline bool is_deep(const Decompress& info) {
  return is_lossless(info) || info.data_precision != 8;
}

/// The side of a block.
inline unsigned unit_of(const Decompress& info) {
  return is_lossless(info) ? 1 : 8;
}

inline Size size_of(const Decompress& info) {
  return {info.image_width, info.image_height};
}

}  // namespace jfif::libjpeg
