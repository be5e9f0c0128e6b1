#pragma once

#include "image/tiff_layout.hpp"

namespace jfif::cli {

/// Unpacks strips or tiles.
class TiffCodec {
 public:
  /// Rows of one piece. Those of a piece are asked for in order, and those of a tile all at once.
  struct Part {
    std::size_t piece = 0;
    std::uint32_t first_row = 0;
    std::uint32_t rows = 0;
    bool is_last = true;
  };

  TiffCodec() = default;
  TiffCodec(const TiffCodec&) = delete;
  TiffCodec& operator=(const TiffCodec&) = delete;
  virtual ~TiffCodec() = default;

  virtual void decode(const Part& part, std::span<std::uint8_t> rows) = 0;
};

/// What the reading of every plane draws on.
struct TiffPage {
  TiffFile file;
  TiffDirectory directory;
  TiffLayout layout;
};

/// Through libtiff, for all but JPEG.
std::unique_ptr<TiffCodec> open_libtiff_codec(const TiffPage& page);
/// Through our decoder. It gives RGB for YCbCr.
std::unique_ptr<TiffCodec> open_tiff_jpeg_codec(const TiffPage& page, const Limits& limits);

/// The rows of one plane, from the top. It holds a row of tiles, or some rows of a strip.
class TiffPlane {
 public:
  /// Counts its memory as the picture's.
  TiffPlane(const TiffPage& page, unsigned number, const Limits& limits, RowSource& picture);

  /// With the samples packed as they are stored, but those of 16 bits in this machine's order.
  Bytes next_row();

 private:
  void decode_band();

  const TiffLayout& layout_;
  std::size_t first_piece_;
  std::uint32_t band_height_;
  std::unique_ptr<TiffCodec> codec_;
  std::vector<std::vector<std::uint8_t>> band_;  // For each piece across.
  std::vector<std::uint8_t> joined_row_;
  std::uint32_t band_top_ = 0;
  std::uint32_t band_end_ = 0;
  std::uint32_t next_row_ = 0;
};

}  // namespace jfif::cli
