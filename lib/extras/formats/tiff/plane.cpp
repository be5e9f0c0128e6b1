#include "formats/tiff/plane.hpp"

#include "util/text.hpp"

namespace jfif::extras {
namespace {

/// A small piece is decoded at once, which is faster.
std::uint32_t tiff_part_height(const TiffLayout& layout) {
  constexpr std::size_t part_size = 1 << 20;
  if (layout.is_indivisible()) return layout.piece.height;
  return static_cast<std::uint32_t>(at_most(part_size / layout.piece_row_size() + 1, layout.piece.height));
}

}  // namespace

TiffPlane::TiffPlane(const TiffPage& page, unsigned number, const Limits& limits, RowSource& picture)
    : layout_(page.layout),
      remarks_(picture.remarks),
      first_piece_(number * layout_.pieces_in_plane()),
      part_height_(tiff_part_height(layout_)),
      band_height_(layout_.holds_whole_pieces() ? layout_.piece.height : part_height_) {
  const std::uint64_t row_size = std::uint64_t{layout_.piece_row_size()} * layout_.pieces_across();
  // libtiff is shown a list of the pieces, and copies it. It reads a piece whole, but for a lone one that is
  // not compressed.
  const bool is_read_by_rows = layout_.compression == TiffCompression::none && layout_.pieces_in_plane() == 1;
  picture.claim_memory(row_size * (band_height_ + 1) + 32 * std::uint64_t{layout_.pieces_in_plane()} +
                           (is_read_by_rows ? 0 : std::ranges::max(layout_.sizes)),
                       "the strips or tiles", limits);
  codec_ = layout_.compression == TiffCompression::jpeg
               ? open_tiff_jpeg_codec(page, remaining_limits(picture.bytes_held, limits))
               : open_libtiff_codec(page, number);
  band_.resize(layout_.pieces_across());
}

void TiffPlane::decode_band() {
  const std::uint32_t piece_height = layout_.piece.height;
  TiffCodec::Part part{.piece = first_piece_ + next_row_ / piece_height * band_.size(),
                       .first_row = next_row_ % piece_height};
  const std::uint32_t stored_left = piece_height - part.first_row;
  const std::uint32_t shown_left = std::min(stored_left, layout_.size.height - next_row_);
  part.rows = std::min(band_height_, layout_.is_tiled ? stored_left : shown_left);
  part.is_last = part.rows >= shown_left;
  band_top_ = next_row_;
  band_end_ = next_row_ + part.rows;
  for (std::vector<std::uint8_t>& rows : band_) {
    decode_rows(part, rows);
    ++part.piece;
  }
  if (band_end_ >= layout_.size.height && bad_rows_ != 0) report_damage();
}

// The rows are touched only as far as there turns out to be data for them.
void TiffPlane::decode_rows(TiffCodec::Part whole, std::vector<std::uint8_t>& rows) {
  const std::size_t row_size = layout_.piece_row_size();
  rows.reserve(in_memory(std::uint64_t{whole.rows} * row_size));
  if (layout_.is_blank(whole.piece)) return rows.assign(whole.rows * row_size, 0);
  for (std::uint32_t done = 0; done < whole.rows; done += part_height_) {
    const std::uint32_t count = std::min(part_height_, whole.rows - done);
    const TiffCodec::Part part{whole.piece, whole.first_row + done, count,
                               whole.is_last && done + count == whole.rows};
    rows.resize(std::max(rows.size(), (done + count) * row_size));
    for (const std::uint32_t bad :
         codec_->decode(part, std::span(rows).subspan(done * row_size, count * row_size))) {
      // One in a tile's hidden rows counts too: a lost line end shows only at the tile's end.
      first_bad_row_ = std::min({first_bad_row_, band_top_ + done + bad, layout_.size.height - 1});
      if (++bad_rows_ > std::uint64_t{layout_.size.height} * band_.size() / 2) {
        layout_.throw_broken("most of its lines have bad codes");
      }
    }
  }
}

// Any row may be wrong: lines are coded by those above, so a fault can show late, and a lost line end moves
// all that follow.
void TiffPlane::report_damage() const {
  remarks_.warnings.push_back({.message = "the fax data has " + counted(bad_rows_, "bad line") +
                                          ", first noticed in row " + std::to_string(first_bad_row_) +
                                          "; other rows may be wrong too",
                               .lost_rows = layout_.size.height,
                               .id = "tiff-bad-lines"});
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

}  // namespace jfif::extras
