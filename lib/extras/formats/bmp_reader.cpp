// Windows and OS/2 bitmaps: palettes, run lengths and bit fields.
#include <array>

#include "formats/row_source.hpp"

namespace jfif::extras {
namespace {

enum Compression : std::uint8_t {
  none = 0,
  runs_of_8 = 1,
  runs_of_4 = 2,
  bit_fields = 3,
  alpha_bit_fields = 6
};

constexpr std::size_t header_at = 14;

[[noreturn]] void throw_invalid(const std::string& what) {
  throw std::runtime_error("the BMP file is corrupt: " + what);
}

class BmpReader final : public RowSource {
 public:
  BmpReader(std::vector<std::uint8_t> file, const Limits& limits)
      : file_(std::move(file)), header_size_(field(header_at, 4)) {
    read_header();
    require_size(width, height, limits);
    data_ = slice(file_, field(10, 4));
    claim_memory(file_.size(), "the file", limits);
    read_colour_space(limits);
    bits_ <= 8 ? read_palette() : read_masks();
    if (compression_ == runs_of_8 || compression_ == runs_of_4) {
      require_plausible(width, height, file_.size(), 128);
      claim_memory(std::uint64_t{width} * height, "the pixels", limits);
      expand_runs();
      return;
    }
    stride_ = (std::size_t{width} * bits_ + 31) / 32 * 4;
    // Some writers leave the padding off the last row.
    const std::size_t last_row = (std::size_t{width} * bits_ + 7) / 8;
    if (data_.size() < std::uint64_t{stride_} * (height - 1) + last_row) throw_truncated();
    if (channels == 4 && !has_alpha()) {
      channels = 3;
      remarks.note("the alpha channel is zero throughout, so it is taken as unused");
    }
  }

  void read(std::span<std::uint8_t> rows) override {
    for (; !rows.empty(); rows = rows.subspan(row_size()), ++next_row_) {
      const Bytes stored = slice(data_, stride_ * (top_down_ ? next_row_ : height - 1 - next_row_));
      for (std::size_t x = 0; x < width; ++x) {
        const std::span pixel = rows.subspan(x * channels, channels);
        bits_ <= 8 ? look_up(stored, x, pixel) : unpack(little_at(stored, x * bits_ / 8, bits_ / 8), pixel);
      }
    }
  }

 private:
  [[nodiscard]] std::uint32_t field(std::size_t at, std::size_t size) const {
    if (at + size > file_.size()) throw_truncated();
    return little_at(file_, at, size);
  }
  [[nodiscard]] bool is_os2() const { return header_size_ == 12; }

  void read_header() {
    const auto signed_height = static_cast<std::int32_t>(is_os2() ? field(20, 2) : field(22, 4));
    top_down_ = signed_height < 0;
    width = is_os2() ? field(18, 2) : field(18, 4);
    height = static_cast<std::uint32_t>(std::abs(std::int64_t{signed_height}));
    bits_ = field(is_os2() ? 24 : 28, 2);
    if (header_size_ >= 40) {
      compression_ = field(30, 4);
      contents.metadata.density = density_from_metric(field(38, 4), field(42, 4));
    }
    const bool has_fields = compression_ == bit_fields || compression_ == alpha_bit_fields;
    const bool is_known =
        (compression_ == none && ((std::has_single_bit(bits_) && bits_ <= 32) || bits_ == 24)) ||
        (compression_ == runs_of_8 && bits_ == 8) || (compression_ == runs_of_4 && bits_ == 4) ||
        (has_fields && (bits_ == 16 || bits_ == 32));
    if (!is_known) {
      throw std::runtime_error("BMP with " + std::to_string(bits_) + " bits a pixel and compression " +
                               std::to_string(compression_) + " is not supported");
    }
    if (field(10, 4) < header_at + header_size_) throw_invalid("its pixels start inside its header");
  }

  /// Headers of version 4 and 5 have one.
  void read_colour_space(const Limits& limits) {
    const std::string_view kind = header_size_ >= 108 ? text_of(slice(file_, 70, 4)) : "";
    if (kind == "DEBM" && header_size_ >= 124) {
      const Bytes profile = slice(file_, header_at + field(126, 4), field(130, 4));
      if (profile.size() != field(130, 4) || profile.size() > limits.max_metadata_bytes) {
        return remarks.lose("metadata-lost",
                            "the ICC profile is cut off or over the limit for metadata, and is left out");
      }
      contents.metadata.icc_profile.assign(profile.begin(), profile.end());
    } else if (kind == "KNIL") {
      remarks.lose("metadata-lost", "the colour profile is in another file, which is not read");
    } else if (!kind.empty() && field(70, 4) == 0 && field(74, 4) != 0) {
      remarks.note("the header's calibrated primaries are ignored, as they are in Chromium");
    }
  }

  /// Many writers declare an alpha channel and leave it zero, so browsers take that for none.
  [[nodiscard]] bool has_alpha() const {
    for (std::size_t y = 0; y < height; ++y) {
      for (std::size_t x = 0; x < width; ++x) {
        if ((little_at(data_, y * stride_ + x * bits_ / 8, bits_ / 8) & masks_[3]) != 0) return true;
      }
    }
    return false;
  }

  void read_palette() {
    const std::size_t entry_size = is_os2() ? 3 : 4;
    const std::size_t first = header_at + header_size_;
    const std::size_t declared = header_size_ >= 40 && field(46, 4) != 0 ? field(46, 4) : 256;
    palette_.resize(std::min({declared, std::size_t{1} << bits_, (field(10, 4) - first) / entry_size}));
    for (std::size_t i = 0; i < palette_.size(); ++i) palette_[i] = field(first + i * entry_size, 3);
    if (contents.metadata.icc_profile.empty() && std::ranges::all_of(palette_, [](std::uint32_t colour) {
          return colour == (colour & 0xFF) * 0x010101;
        })) {
      channels = 1;
    }
  }

  void read_masks() {
    masks_ = bits_ == 16 ? std::array<std::uint32_t, 4>{0x7C00, 0x03E0, 0x001F}
                         : std::array<std::uint32_t, 4>{0xFF0000, 0xFF00, 0xFF};
    if (compression_ == none) return;
    const std::size_t count = header_size_ >= 56 || compression_ == alpha_bit_fields ? 4 : 3;
    for (std::size_t i = 0; i < count; ++i) masks_[i] = field(54 + 4 * i, 4);
    if (masks_[3] != 0) channels = 4;
  }

  void look_up(Bytes stored, std::size_t x, std::span<std::uint8_t> pixel) const {
    const std::size_t index =
        std::size_t{stored[x * bits_ / 8]} >> (8 - bits_ - x * bits_ % 8) & ((1U << bits_) - 1);
    if (index >= palette_.size()) throw_invalid("a pixel's colour is not in the palette");
    for (std::size_t c = 0; c < pixel.size(); ++c) {
      pixel[c] = static_cast<std::uint8_t>(palette_[index] >> (16 - 8 * c));
    }
  }

  void unpack(std::uint32_t packed, std::span<std::uint8_t> pixel) const {
    for (std::size_t c = 0; c < pixel.size(); ++c) {
      const int shift = std::countr_zero(masks_[c]) % 32;
      const std::uint32_t maximum = std::max(masks_[c] >> shift, 1U);
      const std::uint32_t sample = (packed & masks_[c]) >> shift;
      pixel[c] = maximum == 255 ? static_cast<std::uint8_t>(sample) : to_8_bits(sample, maximum);
    }
  }

  /// Into a byte for each pixel. Pixels that the runs jump over get the palette's first colour.
  void expand_runs() {
    enum Escape : std::uint8_t { end_of_row, end_of_picture, jump };
    expanded_.resize(in_memory(std::uint64_t{width} * height));
    const auto take = [&](std::size_t count) {
      if (data_.size() < count) throw_truncated();
      return std::exchange(data_, data_.subspan(count)).first(count);
    };
    std::size_t x = 0;
    std::size_t y = 0;
    const auto put = [&](std::uint8_t byte, std::size_t nth) {
      // Writers that pad their runs to whole words are common.
      if (x >= width + 8) throw_invalid("a run passes the end of its row");
      if (x < width) expanded_[y * width + x] = bits_ == 8 ? byte : byte >> (nth % 2 == 0 ? 4 : 0) & 15;
      ++x;
    };
    while (y < height) {
      const Bytes code = take(2);
      if (code[0] != 0) {
        for (std::size_t i = 0; i < code[0]; ++i) put(code[1], i);
      } else if (code[1] == end_of_picture) {
        break;
      } else if (code[1] == end_of_row) {
        x = 0;
        ++y;
      } else if (code[1] == jump) {
        x += take(1)[0];
        y += take(1)[0];
      } else {
        const Bytes literal = take((std::size_t{code[1]} * bits_ + 15) / 16 * 2);
        for (std::size_t i = 0; i < code[1]; ++i) put(literal[i * bits_ / 8], i);
      }
    }
    data_ = expanded_;
    stride_ = width;
    bits_ = 8;
  }

  std::vector<std::uint8_t> file_;
  std::size_t header_size_;
  std::uint32_t bits_ = 0;
  std::uint32_t compression_ = none;
  bool top_down_ = false;
  std::vector<std::uint32_t> palette_;
  std::array<std::uint32_t, 4> masks_{};
  std::vector<std::uint8_t> expanded_;
  Bytes data_;
  std::size_t stride_ = 0;
  std::uint32_t next_row_ = 0;
};

}  // namespace

std::unique_ptr<RowSource> open_bmp(InputBuffer& file, const Limits& limits) {
  return std::make_unique<BmpReader>(file.read_rest(limits), limits);
}

}  // namespace jfif::extras
