#pragma once

#include "formats/tiff/file.hpp"

namespace jfif::extras {

/// Those that need a treatment of their own. libtiff knows more.
enum class TiffCompression : std::uint32_t {
  none = 1,
  group_3_fax = 3,
  lzw = 5,
  old_jpeg = 6,
  jpeg = 7,
  deflate = 8,
  pack_bits = 32773,
  old_deflate = 32946,
  jbig = 34661,
  lerc = 34887,
  zstandard = 50000,
  webp = 50001,
};

enum class TiffColours : std::uint32_t { white_is_zero, black_is_zero, rgb, palette, cmyk = 5, ycbcr };

/// How a page stores its pixels. A piece is a strip or a tile, of one plane.
struct TiffLayout {
  /// Throws if the page is over the limits, of a kind that is not read, or not all in the file.
  TiffLayout(const TiffFile& file, const TiffDirectory& page, const Limits& limits);

  [[nodiscard]] unsigned samples_in_plane() const { return is_planar ? 1 : samples; }
  [[nodiscard]] std::uint32_t pieces_across() const { return (size.width - 1) / piece.width + 1; }
  [[nodiscard]] std::uint32_t pieces_down() const { return (size.height - 1) / piece.height + 1; }
  [[nodiscard]] std::size_t pieces_in_plane() const { return std::size_t{pieces_across()} * pieces_down(); }
  [[nodiscard]] std::size_t piece_row_size() const {
    return (std::size_t{piece.width} * samples_in_plane() * bits + 7) / 8;
  }
  [[nodiscard]] std::uint64_t piece_size() const { return std::uint64_t{piece_row_size()} * piece.height; }
  [[nodiscard]] bool is_deflated() const {
    return compression == TiffCompression::deflate || compression == TiffCompression::old_deflate;
  }
  /// Whether the codec cannot stop in the middle of a piece.
  [[nodiscard]] bool is_indivisible() const {
    return compression == TiffCompression::jbig || compression == TiffCompression::lerc ||
           compression == TiffCompression::webp;
  }
  /// Whether all the rows of a piece are in memory at once.
  [[nodiscard]] bool holds_whole_pieces() const { return is_indivisible() || pieces_across() > 1; }
  /// A sparse file leaves out the pieces that are all zero.
  [[nodiscard]] bool is_blank(std::size_t index) const { return sizes[index] == 0; }

  /// For a piece that cannot be unpacked.
  [[noreturn]] void throw_broken(std::string_view cause) const;

  Size size;
  TiffCompression compression;
  unsigned bits;
  unsigned samples;
  bool is_planar;
  bool is_tiled;
  bool has_reversed_bits;

  TiffColours colours{};
  /// They come first in a pixel.
  unsigned colour_samples = 1;
  std::optional<unsigned> alpha_sample;
  bool is_premultiplied = false;

  Size piece;
  /// Of each piece in the file: plane by plane, and row by row in each. None reaches into the next.
  std::vector<std::uint64_t> offsets;
  std::vector<std::uint64_t> sizes;
  /// The file ends before a piece is said to: it is cut off, or its writer miscounted.
  bool claims_too_much = false;

 private:
  void read_samples(const TiffFile& file, const TiffDirectory& page);
  void read_colours(const TiffFile& file, const TiffDirectory& page);
  void read_piece_shape(const TiffFile& file, const TiffDirectory& page, const Limits& limits);
  void find_pieces(const TiffFile& file, const TiffDirectory& page, const Limits& limits);
  void trim_pieces(const TiffFile& file);
  void require_proportionate(const TiffFile& file, const TiffDirectory& page) const;
  [[nodiscard]] std::uint32_t rows_shown_of(std::size_t index) const;
  [[nodiscard]] std::uint64_t unpacked_size_of(std::size_t index) const;
};

/// What the reading of every plane draws on.
struct TiffPage {
  TiffFile file;
  TiffDirectory directory;
  TiffLayout layout;
};

/// `kind` follows "TIFF with".
[[noreturn]] void throw_unsupported_tiff(const std::string& kind);

}  // namespace jfif::extras
