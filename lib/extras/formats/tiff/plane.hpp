#pragma once

#include "formats/tiff/layout.hpp"

namespace jfif::extras {

/// Unpacks strips or tiles.
class TiffCodec {
 public:
  /// Rows of one piece, which are asked for in order.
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

  /// Returns those of the part's rows that are damaged. Most codecs cannot go on after that, and throw.
  virtual std::vector<std::uint32_t> decode(const Part& part, std::span<std::uint8_t> rows) = 0;
};

/// Through libtiff, for all but JPEG.
std::unique_ptr<TiffCodec> open_libtiff_codec(const TiffPage& page, unsigned plane);
/// Through our decoder. It gives RGB for YCbCr.
std::unique_ptr<TiffCodec> open_tiff_jpeg_codec(const TiffPage& page, const Limits& limits);

/// The rows of one plane, from the top. It holds a row of tiles, or some rows of a strip or a lone tile.
class TiffPlane {
 public:
  /// Counts its memory as the picture's, and with the last row tells it of any damage.
  TiffPlane(const TiffPage& page, unsigned number, const Limits& limits, RowSource& picture);

  /// With the samples packed as they are stored, but those of 16 bits in this machine's order.
  Bytes next_row();

 private:
  void decode_band();
  void decode_rows(TiffCodec::Part whole, std::vector<std::uint8_t>& rows);
  void report_damage() const;

  const TiffLayout& layout_;
  Remarks& remarks_;
  std::size_t first_piece_;
  std::uint32_t part_height_;
  std::uint32_t band_height_;
  std::unique_ptr<TiffCodec> codec_;
  std::vector<std::vector<std::uint8_t>> band_;  // For each piece across.
  std::vector<std::uint8_t> joined_row_;
  std::uint32_t band_top_ = 0;
  std::uint32_t band_end_ = 0;
  std::uint32_t next_row_ = 0;
  std::uint64_t bad_rows_ = 0;  // In all pieces.
  std::uint32_t first_bad_row_ = UINT32_MAX;
};

}  // namespace jfif::extras
