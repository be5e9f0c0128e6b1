#include "tune/row_planes.hpp"

#include <cmath>

#include "simd/compiled_for.hpp"
#include "tune/math.hpp"

namespace jfif::tune {
namespace {

// Everything here stays in 16 bits, which compilers vectorize well.
std::int16_t narrow(int value) {
  return static_cast<std::int16_t>(value);
}

std::int16_t as_factor(float value) {
  return static_cast<std::int16_t>(std::clamp(65536 * value, -32768.0F, 32767.0F));
}

std::int16_t times(int value, std::int16_t factor) {
  return narrow(narrow(value) * factor >> 16);
}

float as_float(int value) {
#if defined(__wasm__)
  // Exact too. From 16 bits, Clang would convert the elements of a vector one by one.
  return static_cast<float>(narrow(value) * 65536) / 65536;
#else
  return narrow(value);
#endif
}

/// To what the DCT has room for.
std::int16_t limited(int value) {
  return std::max<std::int16_t>(std::min<std::int16_t>(narrow(value), 2040), -2048);
}

/// Makes one sample from the pair at `in` and `in + spacing`, and those 2 and 4 further out on each side.
///
/// Decoders double chroma with the filter (1 3 3 1) / 4. The samples that then come nearest to the original
/// are given by its least-squares inverse, whose taps from the centre outwards are 2/3, 0, -2/9, 0, 2/27, ...
inline std::int16_t halve(const std::int16_t* in, std::ptrdiff_t spacing,
                          std::array<std::int16_t, 2> outer_taps) {
  const std::int16_t centre = narrow(in[0] + in[spacing]);
  const std::int16_t near = times(2 * (in[-2 * spacing] + in[3 * spacing] - centre), outer_taps[0]);
  const std::int16_t far = times(2 * (in[-4 * spacing] + in[5 * spacing] - centre), outer_taps[1]);
  return limited(narrow(centre + near + far + 1) >> 1);
}

// Each loop is a function, as Clang heeds `restrict` only on parameters.

void halve_down(const std::int16_t* JFIF_RESTRICT in, std::ptrdiff_t stride, std::size_t count,
                std::array<std::int16_t, 2> taps, std::int16_t* JFIF_RESTRICT out) {
  for (std::size_t x = 0; x < count; ++x) out[x] = halve(in + x, stride, taps);
}

void halve_across(const std::int16_t* JFIF_RESTRICT in, std::size_t count, std::array<std::int16_t, 2> taps,
                  std::int16_t* JFIF_RESTRICT out) {
  for (std::size_t x = 0; x < count; ++x) out[x] = halve(in + 2 * x, 1, taps);
}

/// What decoders make of two rows of chroma, which start a sample early, times 4.
void widen_chroma(const std::int16_t* JFIF_RESTRICT nearer, const std::int16_t* JFIF_RESTRICT farther,
                  std::size_t across, std::size_t width, std::int16_t* JFIF_RESTRICT out) {
  const auto between = [&](std::size_t x) { return narrow(narrow(3 * nearer[x] + farther[x] + 2) >> 2); };
  if (across == 2) {
    for (std::size_t x = 0; x < width / 2; ++x) {
      const std::int16_t own = narrow(3 * between(x + 1));
      const auto left = static_cast<std::uint16_t>(own + between(x));
      const auto right = static_cast<std::uint16_t>(own + between(x + 2));
      const std::uint32_t pair = std::endian::native == std::endian::little
                                     ? std::uint32_t{right} << 16 | left
                                     : std::uint32_t{left} << 16 | right;
      std::memcpy(out + 2 * x, &pair, sizeof pair);
    }
  } else if (across == 1) {
    for (std::size_t x = 0; x < width; ++x) out[x] = narrow(4 * between(x + 1));
  } else {
    for (std::size_t x = 0; x < width; ++x) out[x] = narrow(4 * between(x / 4 + 1));
  }
}

}  // namespace

RowPlanes::RowPlanes(const dsp::PlaneSource& picture, const Frame& frame, const Model& model,
                     const dsp::Kernels& kernels)
    : picture_(picture),
      frame_(frame),
      model_(model),
      kernels_(kernels),
      // The outermost tap is a little less than 2/27, to stand in for those that are left out.
      outer_taps_{as_factor(-model.sharpening * 2 / 9), as_factor(model.sharpening / 18)},
      width_(std::size_t{frame.mcus_across} * frame.mcu_width()),
      stride_(round_up(width_, dsp::SamplePlanes::row_unit) + 3 * margin),
      rows_(frame.mcu_height() + 2 * context),
      samples_(6 * rows_ * stride_),
      offsets_(frame) {}

void RowPlanes::repeat_edges(std::size_t plane, std::size_t y) {
  std::int16_t* samples = row(plane, y);
  std::fill_n(samples - context, context, samples[0]);
  std::fill_n(samples + width_, context, samples[width_ - 1]);
}

void RowPlanes::load(std::size_t mcu_row) {
  Rectangle area = frame_.area_of({mcu_row * frame_.mcus_across, frame_.mcus_across});
  if (picture_.is_subsampled()) {
    area.height += frame_.max_sampling.vertical;
    picture_.read(area, frame_.max_sampling, {{row(0, context), row(3, context), row(4, context)}, stride_});
    for (std::size_t y = 0; y < area.height; ++y) repeat_edges(0, context + y);
    return;
  }

  const bool needs_context = frame_.max_sampling.vertical == 2;
  const std::size_t end = needs_context ? rows_ : context + frame_.mcu_height() + 1;
  for (std::size_t y = needs_context ? 0 : context; y < end; ++y) {
    const auto in_picture = static_cast<std::uint32_t>(std::max(area.y + y, context) - context);
    picture_.read({0, in_picture, area.width, 1}, {}, {{row(0, y), row(1, y), row(2, y)}, stride_});
    for (std::size_t c = 0; c < frame_.components.size(); ++c) repeat_edges(c, y);
  }
  if (frame_.max_sampling.blocks() == 1) return;
  compiled_wide_for(kernels_.isa, [&] {
    downsample(1);
    downsample(2);
    compensate_luma();
  });
}

void RowPlanes::downsample(std::size_t component) {
  const auto [across, down] = frame_.max_sampling;
  const std::array<std::int16_t, 2> taps = outer_taps_;
  const auto stride = static_cast<std::ptrdiff_t>(stride_);
  const std::size_t width = width_;
  // With one more row and column all round, which upsampling will mix in.
  const std::size_t extra_rows = down == 2 ? 1 : 0;
  for (std::size_t y = 0; y < 8 + 2 * extra_rows; ++y) {
    const std::int16_t* in = row(component, context + y * down - 2 * extra_rows) - context;
    std::int16_t* out = row(component + 2, context + y - extra_rows);
    std::int16_t* halved = (across == 1 ? out : row(5, 0)) - context;
    if (down == 2) halve_down(in, stride, width + 2 * context, taps, halved);
    const std::int16_t* wide = (down == 2 ? halved : in) + context;
    if (across == 2) {
      halve_across(wide - 2, width / 2 + 2, taps, out - 1);
    } else if (across == 4) {  // Decoders repeat these samples, so the mean is best.
      for (std::size_t x = 0; x < width / 4; ++x) {
        out[x] = narrow((wide[4 * x] + wide[4 * x + 1] + wide[4 * x + 2] + wide[4 * x + 3] + 2) >> 2);
      }
    }
  }
}

// What decoders make of a row of subsampled chroma, times 4, into the scratch row of the component's number.
void RowPlanes::upsample(std::size_t component, std::size_t y) {
  const auto [across, down] = frame_.max_sampling;
  const std::size_t near_y = context + y / down;
  const std::size_t far_y = down == 2 ? near_y - 1 + y % 2 * 2 : near_y;
  widen_chroma(row(component + 2, near_y) - 1, row(component + 2, far_y) - 1, across, width_,
               row(5, component));
}

// What subsampling loses of the colour changes the brightness too, and luma can make up for that part. Each
// primary is luma plus a part c that comes from chroma, and its light is about the square of (level +
// offset). So luma must rise by the mean of
//
//     (c - decoded c) * (1 + (c + decoded c) / 2 / (luma + offset))
//
// over the primaries. The second term is what darkens the edges of strong colours.
void RowPlanes::compensate_luma() {
  const Primaries of_cb = primaries_of(0, 1, 0);
  const Primaries of_cr = primaries_of(0, 0, 1);
  const auto mean_product = [&](const Primaries& a, const Primaries& b) {
    const Primaries shares = brightness_shares(model_);
    return model_.subsampling_compensation *
           (shares[0] * a[0] * b[0] + shares[1] * a[1] * b[1] + shares[2] * a[2] * b[2]);
  };
  const float cb_share = mean_product(of_cb, {1, 1, 1});
  const float cr_share = mean_product(of_cr, {1, 1, 1});
  const std::int16_t cb_square = as_factor(mean_product(of_cb, of_cb) / 8);
  const std::int16_t cr_square = as_factor(mean_product(of_cr, of_cr) / 8);
  const std::int16_t mixed = as_factor(mean_product(of_cb, of_cr) / 8);
  constexpr float most_mild = 4 * dsp::sample_unit;  // Photos seldom need more.
  const float strong_share = model_.strong_compensation;
  constexpr float range = 256 * dsp::sample_unit;
  const float offset = model_.level_bias > 0 ? range / 2 + range / model_.level_bias : INFINITY;
  const auto compensate = [=, count = width_](const std::int16_t* cb, const std::int16_t* cr,
                                              const std::int16_t* decoded_cb, const std::int16_t* decoded_cr,
                                              std::int16_t* JFIF_RESTRICT luma) {
    for (std::size_t x = 0; x < count; ++x) {
      const std::int16_t cb_mean = narrow(4 * cb[x] + decoded_cb[x]);  // Times 8.
      const std::int16_t cr_mean = narrow(4 * cr[x] + decoded_cr[x]);
      const float per_level = 1 / (as_float(luma[x]) + offset);
      const auto part = [&](int lost, float share, int colour) {
        return as_float(lost) * (share + as_float(colour) * per_level);
      };
      const float fourfold =
          part(4 * cb[x] - decoded_cb[x], cb_share, times(cb_mean, cb_square) + times(cr_mean, mixed)) +
          part(4 * cr[x] - decoded_cr[x], cr_share, times(cb_mean, mixed) + times(cr_mean, cr_square));
      const float mild = within(fourfold, -4 * most_mild, 4 * most_mild);
      const std::int16_t change = narrow(static_cast<int>((mild + strong_share * (fourfold - mild)) / 4));
      // White and black are left, since clipping takes more from them than this could know. With a choice,
      // Clang would skip the store, and leave the loop out of vectors.
      const int is_free = (black_sample - luma[x]) & (luma[x] - white_sample);
      luma[x] = narrow(luma[x] + (narrow(limited(luma[x] + change) - luma[x]) & narrow(is_free) >> 15));
    }
  };
  for (std::size_t y = 0; y < frame_.mcu_height(); ++y) {
    upsample(1, y);
    upsample(2, y);
    compensate(row(1, context + y), row(2, context + y), row(5, 1), row(5, 2), row(0, context + y));
  }
}

void RowPlanes::transform(std::span<Block> blocks) const {
  frame_.for_each_piece({0, frame_.mcus_across}, [&](McuRange piece) {
    for (std::size_t c = 0; c < frame_.components.size(); ++c) {
      const auto [across, down] = frame_.components[c].sampling;
      const std::size_t plane = c == 0 || frame_.max_sampling.blocks() == 1 ? c : c + 2;
      for (std::size_t y = 0; y < down; ++y) {
        kernels_.forward_dct(row(plane, context + 8 * y) + 8 * piece.first * across, stride_, nullptr,
                             offsets_.of(c, piece.count),
                             &blocks[piece.first * frame_.blocks_in_mcu() + y * across], {});
      }
    }
  });
}

}  // namespace jfif::tune
