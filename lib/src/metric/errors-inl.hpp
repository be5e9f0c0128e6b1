// From linear light to the metric's errors. plain_kernels.cpp explains the arithmetic.

#include "metric/kernels.hpp"
#include "simd/vectors-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace jfif::metric::HWY_NAMESPACE {

using namespace simd::HWY_NAMESPACE;

inline constexpr hn::ScalableTag<float> f32;
using F32 = hn::Vec<hn::ScalableTag<float>>;

HWY_INLINE F32 all(float value) {
  return hn::Set(f32, value);
}

HWY_INLINE F32 floats_at(const float* values) {
  return hn::LoadU(f32, values);
}

inline void halve(const float* upper, const float* lower, std::size_t count, float* out) {
  for (std::size_t x = 0; x < count; x += elements32) {
    const F32 left = floats_at(upper + 2 * x) + floats_at(lower + 2 * x);
    const F32 right = floats_at(upper + 2 * x + elements32) + floats_at(lower + 2 * x + elements32);
    hn::StoreU((hn::ConcatEven(f32, right, left) + hn::ConcatOdd(f32, right, left)) * all(0.25F), f32,
               out + x);
  }
}

HWY_INLINE F32 cube_root(F32 value) {
  const F32 third_of_bits = hn::ConvertTo(f32, hn::BitCast(i32, value)) * all(1.0F / 3);
  F32 inverse = hn::BitCast(f32, hn::Set(i32, inverse_root_bits) - hn::ConvertTo(i32, third_of_bits));
  const F32 third = value * all(1.0F / 3);
  inverse = inverse * (all(4.0F / 3) - (third * inverse) * (inverse * inverse));
  inverse = inverse * (all(4.0F / 3) - (third * inverse) * (inverse * inverse));
  return value * (inverse * inverse);
}

HWY_INLINE F32 cone_at(const LinearRow& row, std::size_t x, const std::array<float, 3>& mix) {
  return cube_root((all(mix[0]) * floats_at(row[0] + x) + all(mix[1]) * floats_at(row[1] + x)) +
                   (all(mix[2]) * floats_at(row[2] + x) + all(cone_bias)));
}

inline void to_xyb(const LinearRow& original, const LinearRow& distorted, std::size_t count,
                   const std::array<Paired<float>, 3>& planes) {
  const LinearRow a = original;
  const LinearRow b = distorted;
  for (std::size_t x = 0; x < count; x += elements32) {
    const auto store = [&](std::size_t c, F32 first, F32 second) JFIF_INLINE_LAMBDA {
      hn::StoreU((first + second) + all(2 * xyb_offsets[c]), f32, planes[c].sum + x);
      hn::StoreU(first - second, f32, planes[c].difference + x);
    };
    const F32 long_a = cone_at(a, x, cone_mixes[0]);
    const F32 long_b = cone_at(b, x, cone_mixes[0]);
    const F32 medium_a = cone_at(a, x, cone_mixes[1]);
    const F32 medium_b = cone_at(b, x, cone_mixes[1]);
    const F32 y_a = (long_a + medium_a) * all(0.5F);
    const F32 y_b = (long_b + medium_b) * all(0.5F);
    if (planes[0].sum != nullptr) {
      store(0, (long_a - medium_a) * all(x_gain / 2), (long_b - medium_b) * all(x_gain / 2));
    }
    if (planes[1].sum != nullptr) store(1, y_a, y_b);
    if (planes[2].sum != nullptr) {
      store(2, cone_at(a, x, cone_mixes[2]) - y_a, cone_at(b, x, cone_mixes[2]) - y_b);
    }
  }
}

template <class At>
HWY_INLINE F32 blurred(const At& at) {
  F32 sum = at(blur_radius) * all(blur_taps[0]);
  unroll<blur_radius>([&](std::size_t i) JFIF_INLINE_LAMBDA {
    sum = sum + (at(blur_radius - i - 1) + at(blur_radius + i + 1)) * all(blur_taps[i + 1]);
  });
  return sum;
}

inline void blur_down(const std::array<Paired<const float>, 2 * blur_radius + 1>& rows, std::size_t count,
                      const Moments<float>& out) {
  // One half at a time, whose rows' addresses then fit the registers.
  for (std::size_t half = 0; half < 2; ++half) {
    std::array<const float*, 2 * blur_radius + 1> from{};
    for (std::size_t y = 0; y < from.size(); ++y) from[y] = half == 0 ? rows[y].sum : rows[y].difference;
    float* const means = out[half];
    float* const squares = out[2 + half];
    for (std::size_t x = 0; x < count; x += elements32) {
      const auto value = [&](std::size_t y) JFIF_INLINE_LAMBDA { return floats_at(from[y] + x); };
      const F32 mean = blurred(value);
      const F32 square = blurred([&](std::size_t y) JFIF_INLINE_LAMBDA { return value(y) * value(y); });
      hn::StoreU(mean, f32, means + x);
      hn::StoreU(square, f32, squares + x);
    }
  }
}

inline void sum_errors(const Moments<const float>& columns, const float* squares, Paired<const float> row,
                       std::size_t count, RowErrors& errors) {
  errors = {};
  const Moments<const float> from = columns;
  for (std::size_t x = 0; x < count; x += elements32) {
    const auto mean_of = [x](const float* values) JFIF_INLINE_LAMBDA {
      return blurred([&](std::size_t i)
                         JFIF_INLINE_LAMBDA { return floats_at(values - blur_radius + x + i); });
    };
    const auto is_inside = hn::FirstN(f32, std::min(count - x, elements32));
    const auto add = [&](std::size_t kind, F32 value) JFIF_INLINE_LAMBDA {
      const F32 error = hn::IfThenElseZero(is_inside, hn::Max(value, hn::Zero(f32)));
      float* const plain = &errors[kind][x % sum_parts];
      float* const fourth = &errors[error_kinds + kind][x % sum_parts];
      hn::StoreU(floats_at(plain) + error, f32, plain);
      hn::StoreU(floats_at(fourth) + (error * error) * (error * error), f32, fourth);
    };

    const F32 sum = mean_of(from[0]);
    const F32 difference = mean_of(from[1]);
    const F32 shift = difference * difference;
    const F32 sum_variance = mean_of(from[2]) - sum * sum;
    const F32 noise = (squares != nullptr ? floats_at(squares + x) : mean_of(from[3])) - shift;
    add(0, shift + (all(1) - shift) * ((noise + noise) / (sum_variance + noise + all(2 * steadiness))));

    const F32 sum_detail = floats_at(row.sum + x) - sum;
    const F32 difference_detail = floats_at(row.difference + x) - difference;
    const F32 edge_before = hn::Abs(sum_detail + difference_detail);
    const F32 growth = (hn::Abs(sum_detail - difference_detail) - edge_before) / (all(2) + edge_before);
    add(1, growth);
    add(2, hn::Neg(growth));
  }
}

}  // namespace jfif::metric::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
