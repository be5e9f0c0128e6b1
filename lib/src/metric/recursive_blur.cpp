#include "metric/recursive_blur.hpp"

#include <algorithm>

#include "simd/compiled_for.hpp"

namespace jfif::metric {
namespace {

/// The Gaussian is the sum of three cosines (Charalampidis 2016), each of which follows from its last two
/// values.
struct Cosine {
  float gain;
  float feedback;
};
constexpr std::array<Cosine, 3> cosines{
    {{0.0552952364F, 1.90211308F}, {-0.0588366874F, 1.17557049F}, {0.0129558193F, 0}}};

/// (a - b)^2 from the products of a = sum + difference and b = sum - difference, which are twice the planes.
struct Product {
  float first_sign;
  float second_sign;
  float share;
};
constexpr std::array<Product, 3> products{{{1, 1, 0.25F}, {-1, -1, 0.25F}, {1, -1, -0.5F}}};

void multiply(Product product, Paired<const float> entering, Paired<const float> leaving, std::size_t count,
              float* JFIF_RESTRICT out) {
  for (std::size_t x = 0; x < count; ++x) {
    const auto product_in = [&](Paired<const float> row) {
      return (row.sum[x] + product.first_sign * row.difference[x]) *
             (row.sum[x] + product.second_sign * row.difference[x]);
    };
    out[x] = product_in(entering) + product_in(leaving);
  }
}

/// The three cosines' values lie side by side in `last` and in `older`, which the new ones replace.
void recur(const float* JFIF_RESTRICT input, const float* JFIF_RESTRICT last, float* JFIF_RESTRICT older,
           std::size_t stride, std::size_t count, float share, float* JFIF_RESTRICT out) {
  float* JFIF_RESTRICT const second = older + stride;
  float* JFIF_RESTRICT const third = older + 2 * stride;
  for (std::size_t x = 0; x < count; ++x) {
    const float across = blur_of([&](std::size_t i) { return input[x + i]; });
    const auto step = [&](std::size_t k, float& value) {
      return value = cosines[k].gain * across + (cosines[k].feedback * last[k * stride + x] - value);
    };
    out[x] += share * (step(0, older[x]) + (step(1, second[x]) + step(2, third[x])));
  }
}

}  // namespace

const float* RecursiveBlur::next(Paired<const float> entering, Paired<const float> leaving) {
  float* const input = row(rows - 2);
  float* const out = row(rows - 1);
  std::fill_n(out, width_, 0.0F);
  compiled_for(isa_, [&] {
    for (std::size_t i = 0; i < products.size(); ++i) {
      multiply(products[i], entering, leaving, width_, input + blur_radius);
      recur(input, row(3 * (2 * i + 1 - turn_)), row(3 * (2 * i + turn_)), stride_, width_, products[i].share,
            out);
    }
  });
  turn_ ^= 1;
  return out;
}

}  // namespace jfif::metric
