// The definition of every pixel kernel, one value at a time.
#include <algorithm>

#include "dsp/constants.hpp"
#include "dsp/kernels.hpp"

namespace jfif::dsp {
namespace {

std::int16_t wrap(int value) {
  return static_cast<std::int16_t>(value);
}

std::uint8_t clamp_sample(int value) {
  return static_cast<std::uint8_t>(std::clamp(value, 0, 255));
}

/// A 16-bit value times a fraction(), rounded.
int times(int value, std::int16_t factor) {
  return (wrap(value) * factor + (1 << 14)) >> 15;
}

std::int16_t centred(int byte, SampleRange range) {
  int sample = (byte - 128) * sample_unit;
  if (range == SampleRange::video_chroma) sample += times(sample, video_chroma_gain);
  if (range == SampleRange::video_luma) {
    sample += times((byte - video_black) * sample_unit, video_luma_gain) - video_black * sample_unit;
  }
  return wrap(std::clamp(sample, -128 * sample_unit, 127 * sample_unit));
}

void widen(const ByteSamples& from, std::int16_t* samples, std::size_t stride) {
  const auto [spacing, offset, range] = from.format;
  for (std::uint32_t y = 0; y < from.size.height; ++y) {
    for (std::size_t x = 0; x < from.size.width; ++x) {
      samples[y * stride + x] = centred(from.row(y)[x * spacing + offset], range);
    }
  }
}

void split_colour(const ImageView& pixels, std::uint32_t height, Sampling sampling, const SamplePlanes& to) {
  const PixelFormat format = pixels.format;
  const std::size_t red_at = is_blue_first(format) ? 2 : 0;
  const ChromaFactors factors = chroma_factors[sampling.blocks() / 2];
  for (std::uint32_t row = 0; row < height / sampling.vertical; ++row) {
    for (std::size_t column = 0; column < pixels.width / sampling.horizontal; ++column) {
      int red_sum = 0;
      int blue_sum = 0;
      for (std::uint32_t i = 0; i < sampling.blocks(); ++i) {
        const std::uint32_t y = row * sampling.vertical + i / sampling.horizontal;
        const std::size_t x = column * sampling.horizontal + i % sampling.horizontal;
        const Bytes pixel = pixels.row(std::min(y, pixels.height - 1))
                                .subspan(x * bytes_per_pixel(format) + colour_offset(format));
        const int green = pixel[1] * sample_unit;
        const int red = pixel[red_at] * sample_unit - green;
        const int blue = pixel[2 - red_at] * sample_unit - green;
        to.row(0, y)[x] = wrap(green + times(red, y_from_red) + times(blue, y_from_blue) - 128 * sample_unit);
        red_sum += red;
        blue_sum += blue;
      }
      to.row(1, row)[column] = wrap(times(blue_sum, factors.half) + times(red_sum, factors.cb_red));
      to.row(2, row)[column] = wrap(times(red_sum, factors.half) + times(blue_sum, factors.cr_blue));
    }
  }
}

/// The DCT of eight values, times the square root of 8.
std::array<int, 8> forward_pass(const std::array<int, 8>& x) {
  const int outer = x[0] + x[7] + x[3] + x[4];
  const int inner = x[1] + x[6] + x[2] + x[5];
  const int t0 = x[0] + x[7] - x[3] - x[4];
  const int t1 = x[1] + x[6] - x[2] - x[5];
  const int a = times(x[3] - x[4], cos3) + times(x[0] - x[7], sin3);
  const int b = times(x[0] - x[7], cos3) - times(x[3] - x[4], sin3);
  const int c = times(x[2] - x[5], cos1) + times(x[1] - x[6], sin1);
  const int d = times(x[1] - x[6], cos1) - times(x[2] - x[5], sin1);
  return {outer + inner,
          b + c + a + d,
          t0 + times(t0, root2_cos2_less_1) + times(t1, root2_sin2),
          b - c + times(b - c, root2_less_1),
          outer - inner,
          a - d + times(a - d, root2_less_1),
          times(t0, root2_sin2) - t1 - times(t1, root2_cos2_less_1),
          b + c - a - d};
}

void quantize(const Block& coefficients, const Block& reciprocals, Block& quantized) {
  for (std::size_t k = 0; k < 64; ++k) {
    quantized[k] = wrap(times((coefficients[k] * reciprocals[k]) >> 16, one_sixteenth));
  }
}

void forward_dct(const std::int16_t* samples, std::size_t stride, const Block* reciprocals,
                 std::span<const std::uint32_t> offsets, Block* blocks, Bytes /*upcoming*/) {
  for (std::size_t i = 0; i < offsets.size(); ++i) {
    std::array<std::array<int, 8>, 8> rows{};
    for (std::size_t x = 0; x < 8; ++x) {
      std::array<int, 8> column{};
      for (std::size_t y = 0; y < 8; ++y) column[y] = samples[y * stride + 8 * i + x];
      column = forward_pass(column);
      for (std::size_t v = 0; v < 8; ++v) rows[v][x] = times(column[v], one_quarter);
    }
    Block& block = blocks[offsets[i]];
    for (std::size_t v = 0; v < 8; ++v) {
      const std::array<int, 8> row = forward_pass(rows[v]);
      for (std::size_t u = 0; u < 8; ++u) block[zigzag_index[8 * v + u]] = wrap(row[u]);
    }
    if (reciprocals != nullptr) quantize(block, *reciprocals, block);
  }
}

void forward_dct_of_bytes(const std::uint8_t* bytes, std::ptrdiff_t stride, const Block* reciprocals,
                          std::span<const std::uint32_t> offsets, Block* blocks, Bytes /*upcoming*/) {
  for (std::size_t i = 0; i < offsets.size(); ++i) {
    std::array<std::int16_t, 64> samples{};
    widen({bytes + 8 * i, stride, {8, 8}}, samples.data(), 8);
    forward_dct(samples.data(), 8, reciprocals, offsets.subspan(i, 1), blocks, {});
  }
}

/// Eight frequencies to `size` samples. Sums wrap at 32 bits, which only a damaged file reaches.
std::array<int, 8> inverse_pass(const std::array<int, 8>& in, const IdctWeights& weights, unsigned size,
                                int bias, int shift) {
  std::array<int, 8> out{};
  for (unsigned sample = 0; sample < size / 2; ++sample) {
    std::int64_t even = bias;
    std::int64_t odd = 0;
    for (std::size_t k = 0; k < 8; k += 2) {
      even += std::int64_t{in[k]} * weights[sample][k];
      odd += std::int64_t{in[k + 1]} * weights[sample][k + 1];
    }
    out[sample] = static_cast<std::int32_t>(even + odd) >> shift;
    out[size - 1 - sample] = static_cast<std::int32_t>(even - odd) >> shift;
  }
  return out;
}

void inverse_dct(const BlockRow& from, const Block& steps, unsigned size, std::uint8_t* samples,
                 std::size_t stride, Bytes /*upcoming*/) {
  const IdctWeights weights = idct_weights(size);
  for (std::size_t i = 0; i < from.offsets.size(); ++i) {
    const Block& block = from.blocks[from.offsets[i]];
    if (size == 1) {
      samples[i] = clamp_sample(((wrap(block[0] * steps[0]) + 4) >> 3) + 128);
      continue;
    }
    std::array<std::array<int, 8>, 8> rows{};
    for (std::size_t u = 0; u < 8; ++u) {
      std::array<int, 8> column{};
      for (std::size_t v = 0; v < 8; ++v) {
        const std::size_t k = zigzag_index[8 * v + u];
        column[v] = wrap(block[k] * steps[k]);
      }
      column = inverse_pass(column, weights, size, idct_column_bias, idct_column_shift);
      for (std::size_t y = 0; y < size; ++y) rows[y][u] = std::clamp(column[y], -32768, 32767);
    }
    for (std::size_t y = 0; y < size; ++y) {
      const std::array<int, 8> row = inverse_pass(rows[y], weights, size, idct_row_bias, idct_row_shift);
      for (std::size_t x = 0; x < size; ++x) samples[y * stride + i * size + x] = clamp_sample(row[x]);
    }
    if (from.to_clear != nullptr) from.to_clear[from.offsets[i]] = {};
  }
}

bool turn_blocks(const Block* blocks, std::span<const std::uint32_t> offsets, Turn turn, Block* turned) {
  bool clamped = false;
  for (std::size_t i = 0; i < offsets.size(); ++i) {
    for (std::size_t k = 0; k < 64; ++k) {
      const std::int16_t value = blocks[offsets[i]][turn.transposes ? transposed_index[k] : k];
      const std::int16_t codable = std::clamp(value, lowest_coefficient(k), max_coefficient);
      clamped = clamped || codable != value;
      turned[i][k] = wrap(codable * mirror_sign(k, turn.mirrors_x, turn.mirrors_y));
    }
  }
  return clamped;
}

void to_natural_order(const Block* blocks, std::span<const std::uint32_t> offsets, Block* natural) {
  for (std::size_t i = 0; i < offsets.size(); ++i) {
    for (std::size_t k = 0; k < 64; ++k) natural[i][natural_index[k]] = blocks[offsets[i]][k];
  }
}

void to_zigzag_order(const Block* natural, std::span<const std::uint32_t> offsets, Block* blocks) {
  for (std::size_t i = 0; i < offsets.size(); ++i) {
    for (std::size_t k = 0; k < 64; ++k) blocks[i][k] = natural[offsets[i]][natural_index[k]];
  }
}

// The biases alternate, as libjpeg's do, so that rounding favours neither direction.
void upsample_row(const RowsAround& rows, std::size_t count, Smoothing smoothing, std::uint8_t* out) {
  const std::uint8_t* nearer = rows.nearer;
  const auto blend = [&](std::size_t x) { return 3 * nearer[x] + rows.farther[x]; };
  for (std::size_t x = 0; x < count; ++x) {
    const std::size_t left = x == 0 ? x : x - 1;
    const std::size_t right = x + 1 == count ? x : x + 1;
    switch (smoothing) {
      case Smoothing::horizontal:
        out[2 * x] = clamp_sample((3 * nearer[x] + nearer[left] + 1) >> 2);
        out[2 * x + 1] = clamp_sample((3 * nearer[x] + nearer[right] + 2) >> 2);
        break;
      case Smoothing::both:
        out[2 * x] = clamp_sample((3 * blend(x) + blend(left) + 8) >> 4);
        out[2 * x + 1] = clamp_sample((3 * blend(x) + blend(right) + 7) >> 4);
        break;
      case Smoothing::vertical:
        out[x] = clamp_sample((blend(x) + (rows.is_farther_above ? 1 : 2)) >> 2);
        break;
    }
  }
}

void upsample(std::span<const RowsAround> rows, std::size_t count, Smoothing smoothing, std::uint8_t* out,
              std::size_t stride) {
  for (std::size_t y = 0; y < rows.size(); ++y) upsample_row(rows[y], count, smoothing, out + y * stride);
}

/// Writes colour_of(first sample, second, third) for each pixel.
template <class ColourOf>
void merge(const PlaneRows* rows, const MutableImageView& pixels, ColourOf colour_of) {
  const PixelFormat format = pixels.format;
  for (std::uint32_t y = 0; y < pixels.height; ++y) {
    for (std::size_t x = 0; x < pixels.width; ++x) {
      const auto [red, green, blue] = colour_of(rows[y][0][x], rows[y][1][x], rows[y][2][x]);
      std::uint8_t* pixel = &pixels.row(y)[x * bytes_per_pixel(format)];
      if (bytes_per_pixel(format) == 4) pixel[colour_offset(format) == 1 ? 0 : 3] = 255;
      pixel += colour_offset(format);
      pixel[0] = clamp_sample(is_blue_first(format) ? blue : red);
      pixel[1] = clamp_sample(green);
      pixel[2] = clamp_sample(is_blue_first(format) ? red : blue);
    }
  }
}

void merge_ycbcr(const PlaneRows* rows, const MutableImageView& pixels, Bytes /*upcoming*/) {
  merge(rows, pixels, [](int y, int cb, int cr) {
    constexpr int half = 1 << 15;
    cb -= 128;
    cr -= 128;
    return std::array{y + ((red_from_cr * cr + half) >> 16),
                      y + ((green_from_cb * cb + green_from_cr * cr + half) >> 16),
                      y + ((blue_from_cb * cb + half) >> 16)};
  });
}

void merge_rgb(const PlaneRows* rows, const MutableImageView& pixels, Bytes /*upcoming*/) {
  merge(rows, pixels, [](int red, int green, int blue) { return std::array{red, green, blue}; });
}

void resample_across(const ImageView& rows, const Filter& filter, std::span<std::int16_t> /*scratch*/,
                     std::uint8_t* const* out) {
  const std::size_t size = bytes_per_pixel(rows.format);
  for (std::uint32_t y = 0; y < rows.height; ++y) {
    for (std::size_t x = 0; x < filter.first.size(); ++x) {
      const Bytes window = rows.row(y).subspan(filter.first[x] * size);
      const std::span<const std::int16_t> weights =
          filter.weights_of(x).first(std::min(filter.taps, window.size() / size));
      for (std::size_t channel = 0; channel < size; ++channel) {
        int sum = filter.bias();
        for (std::size_t tap = 0; tap < weights.size(); ++tap) {
          sum += weights[tap] * window[tap * size + channel];
        }
        out[y][x * size + channel] = clamp_sample(sum >> filter.shift);
      }
    }
  }
}

void resample_down(const std::uint8_t* const* rows, const Filter& filter, std::size_t y, std::size_t count,
                   std::uint8_t* out) {
  const std::span<const std::int16_t> weights = filter.weights_of(y);
  for (std::size_t x = 0; x < count; ++x) {
    int sum = filter.bias();
    for (std::size_t tap = 0; tap < weights.size(); ++tap) sum += weights[tap] * rows[tap][x];
    out[x] = clamp_sample(sum >> filter.shift);
  }
}

}  // namespace

const Kernels plain_kernels{Isa::scalar, widen,       split_colour, forward_dct,      forward_dct_of_bytes,
                            quantize,    inverse_dct, turn_blocks,  to_natural_order, to_zigzag_order,
                            upsample,    merge_ycbcr, merge_rgb,    resample_across,  resample_down};

}  // namespace jfif::dsp
