// The two passes of resampling. Both multiply two neighbouring samples by their two weights at a time.
//
// Going across, neighbouring outputs have different weights, but all rows have the same. So rows are
// transposed until a vector holds two columns of one channel, with a row in each 32-bit element:
//
//     | row 0: x, x + 1 | row 1: x, x + 1 | row 2: x, x + 1 | ...

#include "dsp/kernels.hpp"
#include "simd/ops-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace jfif::dsp::HWY_NAMESPACE {

using namespace simd::HWY_NAMESPACE;

HWY_INLINE I16 broadcast_pair(const std::int16_t* weights) {
  std::int32_t pair = 0;
  std::memcpy(&pair, weights, sizeof pair);
  return hn::BitCast(i16, hn::Set(i32, pair));
}

/// The columns that one cell's load brings in.
template <std::size_t PixelSize>
inline constexpr std::size_t columns_in_load = PixelSize == 1 ? 16 : 4;

/// Transposes the 16 bytes at `offset` of each row into vectors of pairs: channel by channel, then pair by
/// pair.
template <std::size_t PixelSize>
HWY_INLINE void transpose_columns(const std::uint8_t* const* rows, std::size_t offset, std::int16_t* pairs) {
  // Each 32-bit element gets four columns of a channel, as 0 2 1 3, so that its even bytes are the first
  // pair.
  static constexpr Shuffle by_channel = byte_pattern<16>([](std::size_t i) {
    const std::size_t column = i % 2 * 2 + i / 2 % 2;
    return PixelSize == 1 ? i / 4 * 4 + column : column * PixelSize + i / 4;
  });
  const auto load = [&](std::size_t row) JFIF_INLINE_LAMBDA {
    return hn::BitCast(
        i16, shuffle(load_cells([&](std::size_t c) { return rows[4 * c + row] + offset; }), by_channel));
  };
  const std::array<I16, 4> fours = transpose_pairs(load(0), load(1), load(2), load(3));
  unroll<PixelSize == 3 ? 3 : 4>([&](auto i) JFIF_INLINE_LAMBDA {
    std::int16_t* first = pairs + (PixelSize == 1 ? 2 * i : i) * elements16;
    hn::Store(fours[i] & hn::Set(i16, 255), i16, first);
    hn::Store(hn::BitCast(i16, hn::ShiftRight<8>(hn::BitCast(u16, fours[i]))), i16,
              first + PixelSize * elements16);
  });
}

/// Likewise for columns that may lie past the end of the rows. Those have no weight.
template <std::size_t PixelSize>
HWY_NOINLINE void transpose_last_columns(const std::uint8_t* const* rows, std::size_t offset,
                                         std::size_t row_size, std::int16_t* pairs) {
  std::array<std::array<std::uint8_t, 16>, elements32> copies{};
  std::array<const std::uint8_t*, elements32> starts{};
  for (std::size_t y = 0; y < elements32; ++y) {
    if (offset < row_size) std::memcpy(copies[y].data(), rows[y] + offset, row_size - offset);
    starts[y] = copies[y].data();
  }
  transpose_columns<PixelSize>(starts.data(), 0, pairs);
}

/// Stores 16 columns of bytes, given with a row in each element.
HWY_INLINE void store_columns(const I32* columns, std::uint8_t* const* rows, std::size_t offset) {
  static constexpr Shuffle by_rows = byte_pattern<16>([](std::size_t i) { return i % 4 * 4 + i / 4; });
  const auto four = [&](std::size_t x) JFIF_INLINE_LAMBDA {
    return hn::BitCast(
        i16, shuffle(pack(pack(columns[x], columns[x + 1]), pack(columns[x + 2], columns[x + 3])), by_rows));
  };
  const std::array<I16, 4> turned = transpose_pairs(four(0), four(4), four(8), four(12));
  unroll<elements32>([&](auto y) JFIF_INLINE_LAMBDA {
    hn::StoreU(cell_of<y / 4>(hn::BitCast(u8, turned[y % 4])), hn::Full128<std::uint8_t>(), rows[y] + offset);
  });
}

/// Filters `elements32` rows, 16 outputs at a time. `scratch` is a window on their transposed columns.
template <std::size_t PixelSize>
void resample_rows(const std::uint8_t* const* rows, std::size_t width, const Filter& filter,
                   std::span<std::int16_t> scratch, std::uint8_t* const* out) {
  constexpr std::size_t in_load = columns_in_load<PixelSize>;
  constexpr std::size_t column_size = PixelSize * elements32;
  constexpr std::size_t together =
      PixelSize == 1 ? 4 : 2;  // Outputs, so that no sum waits for its own last addition.
  const std::size_t count = filter.first.size();
  const std::size_t taps = filter.taps;
  const std::uint32_t* const firsts = filter.first.data();
  const std::int16_t* const all_weights = filter.weights.data();
  const I32 bias = hn::Set(i32, filter.bias());
  const int shift = filter.shift;
  std::size_t start = 0;  // The window's columns.
  std::size_t end = 0;
  const auto at = [&](std::size_t column) { return scratch.data() + (column - start) * column_size; };

  for (std::size_t x = 0; x < count; x += 16) {
    const std::size_t needed_end = firsts[std::min(x + 15, count - 1)] + taps;
    if ((needed_end + in_load - start) * column_size > scratch.size()) {
      const std::size_t kept = std::min<std::size_t>(firsts[x], end);
      std::copy(at(kept), at(end), scratch.data());
      start = kept;
    }
    assert(start <= firsts[x] && (needed_end + in_load - start) * column_size <= scratch.size());
    for (; end < needed_end; end += in_load) {
      if (HWY_LIKELY(end * PixelSize + 16 <= width * PixelSize)) {
        transpose_columns<PixelSize>(rows, end * PixelSize, at(end));
      } else {
        transpose_last_columns<PixelSize>(rows, end * PixelSize, width * PixelSize, at(end));
      }
    }

    std::array<I32, 16 * PixelSize> columns;
    for (std::size_t i = 0; i < 16; i += together) {
      std::array<I32, together * PixelSize> sums;
      std::array<const std::int16_t*, together> pairs;
      std::array<const std::int16_t*, together> weights;
      unroll<together * PixelSize>([&](auto s) JFIF_INLINE_LAMBDA { sums[s] = bias; });
      unroll<together>([&](auto o) JFIF_INLINE_LAMBDA {
        const std::size_t output = std::min(x + i + o, count - 1);
        pairs[o] = at(firsts[output]);
        weights[o] = all_weights + output * taps;
      });
      for (std::size_t tap = 0; tap < taps; tap += 2) {
        unroll<together>([&](auto o) JFIF_INLINE_LAMBDA {
          const I16 two = broadcast_pair(weights[o] + tap);
          unroll<PixelSize>([&](auto c) JFIF_INLINE_LAMBDA {
            I32& sum = sums[o * PixelSize + c];
            sum = multiply_add_pairs(sum, two, hn::Load(i16, pairs[o] + tap * column_size + c * elements16));
          });
        });
      }
      unroll<together * PixelSize>([&](auto s) JFIF_INLINE_LAMBDA {
        columns[i * PixelSize + s] = hn::ShiftRightSame(sums[s], shift);
      });
    }
    for (std::size_t part = 0; part < PixelSize; ++part) {
      store_columns(&columns[16 * part], out, x * PixelSize + 16 * part);
    }
  }
}

inline void resample_across(const ImageView& rows, const Filter& filter, std::span<std::int16_t> scratch,
                            std::uint8_t* const* out) {
  const std::size_t size = bytes_per_pixel(rows.format);
  const auto resample = size == 1 ? resample_rows<1> : size == 3 ? resample_rows<3> : resample_rows<4>;
  for (std::uint32_t first = 0; first < rows.height; first += elements32) {
    // Past the last row it repeats, which is harmless.
    std::array<const std::uint8_t*, elements32> from{};
    std::array<std::uint8_t*, elements32> to{};
    for (std::uint32_t i = 0; i < elements32; ++i) {
      const std::uint32_t y = std::min(first + i, rows.height - 1);
      from[i] = rows.row(y).data();
      to[i] = out[y];
    }
    resample(from.data(), rows.width, filter, scratch.first(scratch.size() / resample_unit * elements32),
             to.data());
  }
}

inline void resample_down(const std::uint8_t* const* rows, const Filter& filter, std::size_t y,
                          std::size_t count, std::uint8_t* out) {
  if (count < vector_bytes) return plain_kernels.resample_down(rows, filter, y, count, out);
  const std::span<const std::int16_t> weights = filter.weights_of(y);
  const I32 bias = hn::Set(i32, filter.bias());
  const int shift = filter.shift;
  for (std::size_t next = 0; next < count; next += vector_bytes) {
    const std::size_t x =
        std::min(next, count - vector_bytes);  // The last overlaps, in place of overrunning.
    std::array<I32, 4> sums{bias, bias, bias, bias};
    for (std::size_t tap = 0; tap < weights.size(); tap += 2) {
      const I16 two = broadcast_pair(&weights[tap]);
      const U8 upper = hn::LoadU(u8, rows[tap] + x);
      const U8 lower = hn::LoadU(u8, rows[tap + 1] + x);
      const std::array halves{hn::InterleaveLower(u8, upper, lower), hn::InterleaveUpper(u8, upper, lower)};
      unroll<2>([&](auto h) JFIF_INLINE_LAMBDA {
        sums[2 * h] = multiply_add_pairs(sums[2 * h], two,
                                         hn::BitCast(i16, hn::InterleaveLower(u8, halves[h], hn::Zero(u8))));
        sums[2 * h + 1] = multiply_add_pairs(
            sums[2 * h + 1], two, hn::BitCast(i16, hn::InterleaveUpper(u8, halves[h], hn::Zero(u8))));
      });
    }
    unroll<4>([&](auto s) JFIF_INLINE_LAMBDA { sums[s] = hn::ShiftRightSame(sums[s], shift); });
    hn::StoreU(pack(pack(sums[0], sums[1]), pack(sums[2], sums[3])), u8, out + x);
  }
}

}  // namespace jfif::dsp::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
