// JPEG inside TIFF (TIFF Technical Note 2). Each piece is a JPEG file, but for the tables that all share.
#include "formats/tiff/plane.hpp"

namespace jfif::extras {
namespace {

/// Appends what follows SOI and comes before any EOI, without the application segments at the start.
void append_segments(Bytes jpeg, std::vector<std::uint8_t>& joined) {
  constexpr std::uint32_t app0 = 0xFFE0;
  constexpr std::uint32_t sos = 0xFFDA;
  constexpr std::uint32_t eoi = 0xFFD9;
  if (!has_at(jpeg, 0, "\xFF\xD8"))
    throw_corrupt_file("TIFF", "its JPEG data does not start with an SOI marker");
  for (jpeg = jpeg.subspan(2); !jpeg.empty() && big_at(jpeg, 0, 2) != eoi;) {
    const std::uint32_t marker = big_at(jpeg, 0, 2);
    const bool has_length = marker >= 0xFFC0 && marker != 0xFFFF && marker != sos;
    const Bytes segment = has_length ? slice(jpeg, 0, 2 + big_at(jpeg, 2, 2)) : jpeg;
    if (marker / 16 != app0 / 16) joined.insert(joined.end(), segment.begin(), segment.end());
    jpeg = jpeg.subspan(segment.size());
  }
}

class TiffJpegCodec final : public TiffCodec {
 public:
  TiffJpegCodec(const TiffPage& page, const Limits& limits) : page_(page), limits_(limits) {
    // The TIFF file alone says what the components are. Adobe's marker tells the decoder so.
    using namespace std::string_view_literals;
    const Bytes start = bytes_of("\xFF\xD8\xFF\xEE\0\16Adobe\0\144\0\0\0\0"sv);
    head_.assign(start.begin(), start.end());
    head_.push_back(page.layout.colours == TiffColours::ycbcr ? 1 : 0);
    if (const TiffField* tables = page.directory.find(TiffTag::jpeg_tables)) {
      constexpr std::uint64_t largest_tables = 1 << 16;
      append_segments(page.file.bytes_at(tables->offset, std::min(tables->size, largest_tables)), head_);
    }
    const unsigned samples = page.layout.samples_in_plane();
    // As CMYK, any four components come as they are stored.
    format_ = samples == 1 ? PixelFormat::gray : samples == 3 ? PixelFormat::rgb : PixelFormat::cmyk;
    // The tile of a small picture has more pixels than that.
    limits_.max_pixels =
        std::max(limits.max_pixels, std::uint64_t{page.layout.piece.width} * page.layout.piece.height);
  }

  std::vector<std::uint32_t> decode(const Part& part, std::span<std::uint8_t> rows) override try {
    if (part.first_row == 0) open(part.piece);
    const std::uint32_t height = reader_->header().height;
    const std::uint32_t end = part.first_row + part.rows;
    if (end > height) throw_corrupt_file("TIFF", "its JPEG data has too few rows");
    read_rows(rows, part.rows);
    if (!part.is_last) return {};
    // The last strip may be as tall as the others, and damage often shows only at the end.
    std::vector<std::uint8_t> spare(end < height ? page_.layout.piece_row_size() : 0);
    for (std::uint32_t y = end; y < height; ++y) read_rows(spare, 1);
    for (const Warning& warning : reader_->warnings()) {
      if (warning.is_damage()) page_.layout.throw_broken("in its JPEG data, " + warning.message);
    }
    return {};
  } catch (const Error& error) {
    if (error.code() == ErrorCode::limit_exceeded) throw;
    if (error.code() == ErrorCode::unsupported)
      throw_unsupported_tiff("this kind of JPEG (" + std::string(error.what()) + ")");
    page_.layout.throw_broken("in its JPEG data, " + std::string(error.what()));
  }

 private:
  void open(std::size_t piece) {
    const TiffLayout& layout = page_.layout;
    reader_.reset();
    jpeg_ = head_;
    append_segments(page_.file.bytes_at(layout.offsets[piece], layout.sizes[piece]), jpeg_);
    const Header& header = reader_.emplace(Bytes(jpeg_), DecodeOptions{.limits = limits_}).header();
    if (header.precision != 8 || header.colour_space == ColourSpace::unknown) {
      throw Error(ErrorCode::unsupported, std::to_string(header.components) + " components of " +
                                              std::to_string(header.precision) + " bits");
    }
    const PixelFormat stored = header.colour_space == ColourSpace::gray   ? PixelFormat::gray
                               : header.colour_space == ColourSpace::cmyk ? PixelFormat::cmyk
                                                                          : PixelFormat::rgb;
    const bool is_too_tall = header.height > layout.piece.height && layout.sizes.size() > layout.samples;
    if (header.width != layout.piece.width || is_too_tall || stored != format_) {
      throw_corrupt_file("TIFF", "its JPEG data has another size or other components than it declares");
    }
  }

  void read_rows(std::span<std::uint8_t> rows, std::uint32_t count) {
    const TiffLayout& layout = page_.layout;
    reader_->read_rows({rows.data(), layout.piece.width, count,
                        static_cast<std::ptrdiff_t>(layout.piece_row_size()), format_});
  }

  const TiffPage& page_;
  Limits limits_;
  PixelFormat format_;
  std::vector<std::uint8_t> head_;
  std::vector<std::uint8_t> jpeg_;
  std::optional<Reader> reader_;
};

}  // namespace

std::unique_ptr<TiffCodec> open_tiff_jpeg_codec(const TiffPage& page, const Limits& limits) {
  return std::make_unique<TiffJpegCodec>(page, limits);
}

}  // namespace jfif::extras
