// PNG through libpng, which reads by rows and, unlike stb_image, verifies the compressed data.
#include "formats/png/chunks.hpp"
#include "formats/png/inflater.hpp"
#include "formats/png/session.hpp"
#include "formats/row_source.hpp"

namespace jfif::extras {
namespace {

class PngReader final : public RowSource {
 public:
  PngReader(std::vector<std::uint8_t> file, const Limits& limits) : file_(std::move(file)), inflater_(file_) {
    claim_memory(file_.size(), "the file", limits);
    read_png_chunks(file_, limits, *this);
    session_.run([&](png_structp png, png_infop info) {
      libpng().png_set_read_fn(png, &inflater_, supply);
      libpng().png_set_crc_action(png, PNG_CRC_QUIET_USE,
                                  PNG_CRC_NO_CHANGE);  // Those that it needs have been checked.
#ifdef PNG_IGNORE_ADLER32
      libpng().png_set_option(png, PNG_IGNORE_ADLER32, PNG_OPTION_ON);  // And the inflater checks this.
#endif
      libpng().png_set_keep_unknown_chunks(png, PNG_HANDLE_CHUNK_NEVER, nullptr,
                                           -1);  // All but those that make the pixels.
      libpng().png_read_info(png, info);
      width = libpng().png_get_image_width(png, info);
      height = libpng().png_get_image_height(png, info);
      bits_in_pixel_ = unsigned{libpng().png_get_bit_depth(png, info)} * libpng().png_get_channels(png, info);
      has_palette_ = libpng().png_get_color_type(png, info) == PNG_COLOR_TYPE_PALETTE;
    });
    require_size(width, height, limits);
    require_plausible(width, height, file_.size(), best_deflate_ratio * 8 / bits_in_pixel_);
    session_.run([&](png_structp png, png_infop info) {
      // libpng would turn an index beyond the palette into black without a word, so indices are looked up
      // here.
      has_palette_ ? libpng().png_set_packing(png) : libpng().png_set_expand(png);
      if (libpng().png_get_bit_depth(png, info) == 16) max_sample = UINT16_MAX;
      if (std::endian::native == std::endian::little) libpng().png_set_swap(png);
      passes_ = libpng().png_set_interlace_handling(png);
      libpng().png_read_update_info(png, info);
      stored_row_size_ = libpng().png_get_rowbytes(png, info);
      channels = has_palette_ ? read_palette(png, info) : libpng().png_get_channels(png, info);
      // From here on, what libpng calls benign is a wrong checksum or a wrong amount of data.
      libpng().png_set_benign_errors(png, 0);
    });
    const std::uint64_t stored_size = std::uint64_t{stored_row_size_} * (passes_ > 1 ? height : 1);
    claim_memory(stored_size, "the pixels", limits);
    stored_.resize(in_memory(stored_size));
    for (int pass = 0; passes_ > 1 && pass < passes_; ++pass) {
      for (std::size_t y = 0; y < height; ++y) read_row(&stored_[y * stored_row_size_]);
    }
  }

  void read(std::span<std::uint8_t> rows) override {
    for (; !rows.empty(); rows = rows.subspan(row_size()), ++next_row_) {
      if (passes_ == 1) read_row(stored_.data());
      const Bytes stored = slice(stored_, passes_ == 1 ? 0 : next_row_ * stored_row_size_, stored_row_size_);
      if (!has_palette_) std::copy_n(stored.data(), stored.size(), rows.data());
      for (std::size_t x = 0; has_palette_ && x < width; ++x) {
        if (stored[x] >= palette_size_) {
          throw std::runtime_error("the PNG file is corrupt: a pixel's colour is not in the palette");
        }
        std::copy_n(palette_[stored[x]].begin(), channels, &rows[x * channels]);
      }
    }
  }

 private:
  static void supply(png_structp png, png_bytep to, std::size_t count) {
    if (const char* fault = static_cast<PngInflater*>(libpng().png_get_io_ptr(png))->read({to, count}))
      libpng().png_error(png, fault);
  }

  /// Returns the channels that it has.
  unsigned read_palette(png_structp png, png_infop info) {
    png_colorp colours = nullptr;
    png_bytep alphas = nullptr;
    int alpha_count = 0;
    libpng().png_get_PLTE(png, info, &colours, &palette_size_);
    libpng().png_get_tRNS(png, info, &alphas, &alpha_count, nullptr);
    for (int i = 0; i < palette_size_; ++i) {
      palette_[static_cast<std::size_t>(i)] = {colours[i].red, colours[i].green, colours[i].blue,
                                               i < alpha_count ? alphas[i] : png_byte{255}};
    }
    return alpha_count != 0 ? 4 : 3;
  }

  void read_row(std::uint8_t* row) {
    session_.run([row](png_structp png, png_infop) { libpng().png_read_row(png, row, nullptr); });
  }

  std::vector<std::uint8_t> file_;
  PngInflater inflater_;
  PngSession session_;
  unsigned bits_in_pixel_ = 8;
  int passes_ = 1;
  bool has_palette_ = false;
  int palette_size_ = 0;
  std::array<std::array<std::uint8_t, 4>, 256> palette_{};
  std::size_t stored_row_size_ = 0;
  std::vector<std::uint8_t> stored_;  // One row, or all of an interlaced picture.
  std::size_t next_row_ = 0;
};

}  // namespace

std::unique_ptr<RowSource> open_png(InputBuffer& file, const Limits& limits) {
  return std::make_unique<PngReader>(file.read_rest(limits), limits);
}

}  // namespace jfif::extras
