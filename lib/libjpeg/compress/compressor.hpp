#pragma once

#include <jfif/frames.hpp>

#include "abi.hpp"

namespace jfif::libjpeg {

/// All that a Compress keeps from the client.
struct Compressor {
  /// What lasts from a file's start until it is finished or abandoned.
  struct Picture {
    Size size;
    PixelFormat format{};
    bool converts = false;
    /// The rows that the library has, of which the client may not have been told the last.
    unsigned rows_taken = 0;
    std::vector<Byte> rows;  // For those that it cannot take where they are.
    /// Tuning and smoothing hold all the rows.
    std::optional<EncodeOptions> tuning;
    int smoothing = 0;

    VirtualArray** arrays = nullptr;
    std::array<std::vector<std::int16_t*>, most_in_scan> block_rows;

    /// What the destination has yet to take: some segments, and then the data of a scan.
    std::vector<Byte> segments;
    std::size_t scans_begun = 0;
    std::size_t delivered = 0;      // Of whichever of those comes first.
    unsigned restart_interval = 0;  // As the file has last said.
  };

  explicit Compressor(FrameEncoder encoder) : codec(std::move(encoder)) {}

  FrameEncoder codec;
  /// For slots 0 and 1: by what percentage annex K's table was scaled, or -1 for any other table.
  std::array<int, 2> standard_scales{-1, -1};
  /// A tuned file has tables that are not the struct's, so no later file can do without its own.
  bool has_sent_other_tables = false;
  Picture picture;
};

}  // namespace jfif::libjpeg
