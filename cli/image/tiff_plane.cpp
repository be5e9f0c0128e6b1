#include "image/tiff_plane.hpp"

namespace jfif::cli {
namespace {

/// A small strip is decoded at once, which is faster. So is one of a codec that cannot stop in the middle.
std::uint32_t tiff_band_height(const TiffLayout& layout) {
  constexpr std::size_t band_size = 1 << 20;
  const bool is_indivisible = layout.is_tiled || layout.compression == TiffCompression::jbig ||
                              layout.compression == TiffCompression::webp;
  if (is_indivisible) return layout.piece.height;
  return static_cast<std::uint32_t>(at_most(band_size / layout.piece_row_size() + 1, layout.piece.height));
}

}  // namespace

TiffPlane::TiffPlane(const TiffPage& page, unsigned number, const Limits& limits, RowSource& picture)
    : layout_(page.layout),
      first_piece_(std::size_t{number} * layout_.pieces_across() * layout_.pieces_down()),
      band_height_(tiff_band_height(layout_)) {
  const std::uint64_t row_size = std::uint64_t{layout_.piece_row_size()} * layout_.pieces_across();
  // libtiff has its own list of the pieces. It reads a piece whole, but for a lone one that is not
  // compressed.
  const bool is_read_by_rows =
      layout_.compression == TiffCompression::none && layout_.sizes.size() == 1 && !layout_.is_tiled;
  picture.hold(row_size * (band_height_ + 1) + 16 * layout_.sizes.size() +
                   (is_read_by_rows ? 0 : std::ranges::max(layout_.sizes)),
               "the strips or tiles", limits);
  codec_ = layout_.compression == TiffCompression::jpeg
               ? open_tiff_jpeg_codec(page, beside(picture.bytes_held, limits))
               : open_libtiff_codec(page);
  band_.resize(layout_.pieces_across());
}

void TiffPlane::decode_band() {
  const std::uint32_t piece_height = layout_.piece.height;
  TiffCodec::Part part{.piece = first_piece_ + next_row_ / piece_height * band_.size(),
                       .first_row = next_row_ % piece_height,
                       .rows = band_height_};
  if (!layout_.is_tiled) {
    const std::uint32_t rows_left = std::min(piece_height - part.first_row, layout_.size.height - next_row_);
    part.rows = std::min(band_height_, rows_left);
    part.is_last = part.rows == rows_left;
  }
  for (std::vector<std::uint8_t>& rows : band_) {
    rows.resize(in_memory(std::uint64_t{part.rows} * layout_.piece_row_size()));
    codec_->decode(part, rows);
    ++part.piece;
  }
  band_top_ = next_row_;
  band_end_ = next_row_ + part.rows;
}

Bytes TiffPlane::next_row() {
  if (next_row_ == band_end_) decode_band();
  const std::size_t size = layout_.piece_row_size();
  const std::size_t at = (next_row_++ - band_top_) * size;
  if (band_.size() == 1) return slice(band_[0], at, size);
  joined_row_.resize(size * band_.size());
  for (std::size_t i = 0; i < band_.size(); ++i) std::copy_n(&band_[i][at], size, &joined_row_[i * size]);
  return joined_row_;
}

}  // namespace jfif::cli
