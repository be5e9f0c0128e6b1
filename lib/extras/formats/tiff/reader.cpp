// Makes gray or RGB pixels, with or without alpha, of the samples of a TIFF file.
#include <cstring>

#include "formats/tiff/metadata.hpp"
#include "formats/tiff/pages.hpp"
#include "formats/tiff/plane.hpp"
#include "util/text.hpp"

namespace jfif::extras {
namespace {

TiffPage open_tiff_page(InputBuffer& input, const Limits& limits, Remarks& remarks) {
  const TiffFile file(input, limits);
  const TiffDirectory directory = first_tiff_page(file, remarks);
  return {file, directory, TiffLayout(file, directory, limits)};
}

/// Sample `first` of a row and each `step`th after it.
void unpack_samples(Bytes row, unsigned bits, std::size_t first, std::size_t step,
                    std::span<std::uint16_t> samples) {
  for (std::size_t x = 0, index = first; x < samples.size(); ++x, index += step) {
    if (bits == 8) {
      samples[x] = row[index];
    } else if (bits == 16) {
      std::memcpy(&samples[x], &row[2 * index], 2);
    } else {
      const std::size_t end = (index + 1) * bits;
      std::uint32_t window = 0;
      for (std::size_t at = index * bits / 8; 8 * at < end; ++at) window = window << 8 | row[at];
      samples[x] = static_cast<std::uint16_t>(window >> (7 - (end - 1) % 8) & ((1U << bits) - 1));
    }
  }
}

class TiffReader final : public RowSource {
 public:
  TiffReader(InputBuffer& input, const Limits& limits) : page_(open_tiff_page(input, limits, remarks)) {
    width = layout_.size.width;
    height = layout_.size.height;
    if (!input.size()) claim_memory(page_.file.size(), "the file", limits);
    read_tiff_metadata(page_.file, page_.directory, limits, *this);

    const bool has_alpha = layout_.alpha_sample.has_value();
    colours_ = layout_.colours <= TiffColours::black_is_zero ? 1 : 3;
    channels = colours_ + (has_alpha ? 1 : 0);
    is_premultiplied = layout_.is_premultiplied && !is_inverted();
    if (const unsigned unused = layout_.samples - layout_.colour_samples - (has_alpha ? 1 : 0); unused != 0) {
      remarks.note(unused == 1 ? "the extra channel is not alpha, and is left out"
                               : counted(unused, "extra channel") + " are not alpha, and are left out");
    }
    if (layout_.claims_too_much) {
      remarks.warn("tiff-byte-count", "a strip or tile is said to reach past the end of the file");
    }
    if (std::ranges::count(layout_.sizes, 0U) != 0) {
      remarks.warn("tiff-sparse", "the file leaves out some strips or tiles, whose samples are taken as 0");
    }
    const auto maximum = static_cast<std::uint16_t>((1U << layout_.bits) - 1);
    if (layout_.colours == TiffColours::palette) {
      read_palette();
    } else if (layout_.bits > 8 && layout_.colours != TiffColours::cmyk) {
      max_sample = maximum;
    }
    for (std::uint32_t sample = 0; sample <= maximum; ++sample)
      levels_.push_back(rescaled(sample, maximum, max_sample));
    if (layout_.colours == TiffColours::cmyk) converter_ = take_cmyk_profile(*this);

    for (unsigned plane = 0; plane < (layout_.is_planar ? layout_.colour_samples : 1); ++plane) {
      planes_.emplace_back(page_, plane, limits, *this);
    }
    if (layout_.is_planar && has_alpha) planes_.emplace_back(page_, *layout_.alpha_sample, limits, *this);
    samples_.resize(width);
    row_.resize(std::size_t{width} * channels);
    if (layout_.colours == TiffColours::cmyk) inks_.resize(4 * std::size_t{width});
  }

  void read(std::span<std::uint8_t> rows) override {
    const bool is_ready = layout_.bits % 8 == 0 && layout_.samples_in_plane() == channels &&
                          planes_.size() == 1 && palette_.empty() && !is_inverted();
    for (; !rows.empty(); rows = rows.subspan(row_size())) {
      if (is_ready) {
        std::copy_n(planes_[0].next_row().data(), row_size(), rows.data());
      } else {
        convert_row();
        store_samples(row_, rows.first(row_size()));
      }
    }
  }

 private:
  /// Whether a higher sample is darker.
  [[nodiscard]] bool is_inverted() const {
    return layout_.colours == TiffColours::white_is_zero || layout_.colours == TiffColours::cmyk;
  }

  /// All the reds, then the greens and the blues.
  void read_palette() {
    const std::size_t size = std::size_t{3} << layout_.bits;
    const std::vector<std::uint64_t> map = page_.file.numbers(page_.directory, TiffTag::colour_map, size);
    if (map.size() != size) throw_corrupt_file("TIFF", "its palette is missing or too short");
    // Its values have 16 bits, but some writers store 8.
    if (std::ranges::max(map) > 255) max_sample = UINT16_MAX;
    for (const std::uint64_t value : map) palette_.push_back(static_cast<std::uint16_t>(value));
  }

  void convert_row() {
    const std::span row = row_;
    const Bytes pixels = layout_.is_planar ? Bytes() : planes_[0].next_row();
    const auto unpack = [&](std::size_t plane, unsigned sample) {
      layout_.is_planar ? unpack_samples(planes_[plane].next_row(), layout_.bits, 0, 1, samples_)
                        : unpack_samples(pixels, layout_.bits, sample, layout_.samples, samples_);
    };
    if (layout_.alpha_sample) {
      unpack(planes_.size() - 1, *layout_.alpha_sample);
      look_up(levels_, row.subspan(colours_), channels);
    }
    for (unsigned sample = 0; sample < layout_.colour_samples; ++sample) {
      unpack(sample, sample);
      if (is_inverted()) {
        inks_.empty() ? invert(row, channels) : invert(std::span(inks_).subspan(sample), 4);
      } else if (palette_.empty()) {
        look_up(levels_, row.subspan(sample), channels);
      } else {
        for (std::size_t c = 0; c < 3; ++c)
          look_up(std::span(palette_).subspan(c * levels_.size()), row.subspan(c), channels);
      }
    }
    if (!inks_.empty()) convert_inks();
  }

  void look_up(std::span<const std::uint16_t> table, std::span<std::uint16_t> to, std::size_t step) const {
    for (std::size_t x = 0; const std::uint16_t sample : samples_) to[step * x++] = table[sample];
  }

  /// Premultiplied ink is not premultiplied light, so the row's alpha is divided out first.
  template <class Sample>
  void invert(std::span<Sample> to, std::size_t step) const {
    const std::uint16_t top = max_sample;
    for (std::size_t x = 0; x < samples_.size(); ++x) {
      const std::uint16_t value = levels_[samples_[x]];
      const std::uint16_t alpha = layout_.is_premultiplied ? row_[x * channels + colours_] : 0;
      to[x * step] =
          static_cast<Sample>(top - (alpha == 0 ? value : rescaled(std::min(value, alpha), alpha, top)));
    }
  }

  void convert_inks() {
    std::vector<std::uint8_t> rgb(converter_ ? 3 * std::size_t{width} : 0);
    if (converter_) converter_->convert(inks_, rgb);
    for (std::size_t x = 0; x < width; ++x) {
      for (std::size_t c = 0; c < 3; ++c) {
        row_[x * channels + c] =
            converter_ ? rgb[3 * x + c]
                       : static_cast<std::uint8_t>((inks_[4 * x + c] * inks_[4 * x + 3] + 127) / 255);
      }
    }
  }

  TiffPage page_;
  const TiffLayout& layout_ = page_.layout;
  unsigned colours_ = 3;
  std::vector<TiffPlane> planes_;      // Those of the colours, and then that of alpha.
  std::vector<std::uint16_t> levels_;  // Each value of a sample, from 0 to max_sample.
  std::vector<std::uint16_t> palette_;
  std::unique_ptr<CmykConverter> converter_;
  std::vector<std::uint16_t> samples_;  // One channel of a row.
  std::vector<std::uint16_t> row_;
  std::vector<std::uint8_t> inks_;  // A row of CMYK, inverted as in JPEG.
};

}  // namespace

std::unique_ptr<RowSource> open_tiff(InputBuffer& file, const Limits& limits) {
  return std::make_unique<TiffReader>(file, limits);
}

}  // namespace jfif::extras
