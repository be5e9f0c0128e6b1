#include "support/drawings.hpp"

#include <bit>
#include <cmath>
#include <numbers>
#include <numeric>
#include <utility>

#include "support/files.hpp"

namespace jfif::test {
namespace {

constexpr int drawing_step = 3;

std::uint32_t divided_up(std::uint32_t value, std::uint32_t divisor) {
  return (value + divisor - 1) / divisor;
}

/// For each place in zigzag order, 8 * row + column.
std::array<std::size_t, 64> zigzag_order() {
  std::array<std::size_t, 64> order{};
  std::iota(order.begin(), order.end(), 0);
  std::ranges::sort(order, {}, [](std::size_t at) {
    const std::size_t diagonal = at / 8 + at % 8;
    return 8 * diagonal + (diagonal % 2 == 1 ? at / 8 : at % 8);
  });
  return order;
}

/// Writes a scan's codes as a text of 0s and 1s (T.81 F.1.2, G.1.2). Every symbol is its own code of 8 bits.
class ScanSpeller {
 public:
  explicit ScanSpeller(bool joins_empty_bands) : most_empty_bands_(joins_empty_bands ? 20 : 1) {}

  void put(unsigned value, unsigned length) {
    while (length-- != 0) bits_ += (value >> length & 1) != 0 ? '1' : '0';
  }

  void put_value(unsigned run, int value) {
    const auto size = static_cast<unsigned>(std::bit_width(static_cast<unsigned>(std::abs(value))));
    put(16 * run + size, 8);
    put(static_cast<unsigned>(value < 0 ? value - 1 : value), size);
  }

  /// With `refines`, values beyond 1 were sent before, and only add their last bit.
  void put_band(std::span<const int> values, bool refines) {
    const auto is_new = [refines](int value) { return refines ? std::abs(value) == 1 : value != 0; };
    const auto end = std::find_if(values.rbegin(), values.rend(), is_new).base();
    if (end != values.begin()) end_empty_bands();
    unsigned run = 0;
    std::string corrections;
    for (auto at = values.begin(); at != values.end(); ++at) {
      for (; *at != 0 && at < end && run >= 16; run -= 16) {
        put(0xF0, 8);
        bits_ += std::exchange(corrections, "");
      }
      if (*at == 0) {
        ++run;
      } else if (is_new(*at)) {
        put_value(std::exchange(run, 0), *at);
        bits_ += std::exchange(corrections, "");
      } else {
        corrections += *at % 2 != 0 ? '1' : '0';
      }
    }
    if (end == values.end()) return;
    late_corrections_ += corrections;
    if (++empty_bands_ == most_empty_bands_) end_empty_bands();
  }

  File finish() {
    end_empty_bands();
    return from_bits(bits_);
  }

 private:
  void end_empty_bands() {
    if (empty_bands_ == 0) return;
    const auto size = static_cast<unsigned>(std::bit_width(empty_bands_)) - 1;
    put(16 * size, 8);
    put(std::exchange(empty_bands_, 0), size);
    bits_ += std::exchange(late_corrections_, "");
  }

  unsigned most_empty_bands_;
  unsigned empty_bands_ = 0;
  std::string late_corrections_;
  std::string bits_;
};

File own_code_table(std::uint8_t kind, std::uint8_t symbols) {
  File table = File{kind} + File(7) + File{symbols} + File(8);
  for (std::uint8_t symbol = 0; symbol < symbols; ++symbol) table.push_back(symbol);
  return segment(0xC4, table);
}

}  // namespace

double dct_basis(std::size_t frequencies, std::size_t position) {
  static const std::array<double, 64> along = [] {
    std::array<double, 64> table{};
    for (std::size_t u = 0; u < 8; ++u) {
      for (std::size_t x = 0; x < 8; ++x) {
        table[8 * u + x] = (u == 0 ? std::sqrt(0.125) : 0.5) *
                           std::cos(static_cast<double>((2 * x + 1) * u) * std::numbers::pi / 16);
      }
    }
    return table;
  }();
  return along[frequencies / 8 * 8 + position / 8] * along[frequencies % 8 * 8 + position % 8];
}

Drawing::Drawing(Size size, std::vector<Factors> factors, std::optional<std::uint8_t> adobe_transform)
    : size_(size), factors_(std::move(factors)), adobe_transform_(adobe_transform) {
  for (const auto [across, down] : factors_) {
    most_ = {std::max(most_.across, across), std::max(most_.down, down)};
  }
  mcus_ = {divided_up(size.width, 8 * most_.across), divided_up(size.height, 8 * most_.down)};
  std::mt19937 random(size.width);
  for (const auto [across, down] : factors_) {
    for (Coefficients& values :
         blocks_.emplace_back(std::size_t{mcus_.width} * across * mcus_.height * down)) {
      values[0] = between(random, -200, 200);
      const int one_in = 2 << between(random, 0, 7);
      for (std::size_t k = 1; k < 64; ++k) {
        values[k] = between(random, 1, one_in) == 1 ? between(random, -12, 12) : 0;
      }
    }
  }
}

Size Drawing::size_of(std::size_t component) const {
  return {divided_up(size_.width * factors_[component].across, most_.across),
          divided_up(size_.height * factors_[component].down, most_.down)};
}

const Drawing::Coefficients& Drawing::block(std::size_t component, std::uint32_t x, std::uint32_t y) const {
  return blocks_[component][std::size_t{y} * mcus_.width * factors_[component].across + x];
}

Image Drawing::plane(std::size_t component) const {
  const std::array<std::size_t, 64> order = zigzag_order();
  Image samples(size_of(component).width, size_of(component).height, PixelFormat::gray);
  for (std::uint32_t y = 0; y < samples.height; ++y) {
    for (std::uint32_t x = 0; x < samples.width; ++x) {
      double sum = 128;
      for (std::size_t k = 0; k < 64; ++k) {
        sum += drawing_step * block(component, x / 8, y / 8)[k] * dct_basis(order[k], y % 8 * 8 + x % 8);
      }
      samples.view().row(y)[x] = static_cast<std::uint8_t>(std::clamp(std::lround(sum), 0L, 255L));
    }
  }
  return samples;
}

File Drawing::start(std::uint8_t frame_marker) const {
  File frame =
      File{8} + number(size_.height, 2, true) + number(size_.width, 2, true) + number(factors_.size(), 1);
  for (std::size_t c = 0; c < factors_.size(); ++c) {
    frame =
        std::move(frame) + number(c + 1, 1) + number(16 * factors_[c].across + factors_[c].down, 1) + File{0};
  }
  const File adobe =
      adobe_transform_ ? segment(0xEE, bytes("Adobe") + File{0, 100, 0, 0, 0, 0, *adobe_transform_}) : File();
  return File{0xFF, 0xD8} + adobe + segment(0xDB, File{0} + File(64, drawing_step)) +
         segment(frame_marker, frame) + own_code_table(0, 12) + own_code_table(0x10, 0xFB);
}

File Drawing::scan(std::optional<std::size_t> only, Pass pass) const {
  if (factors_.size() == 1) only = 0;
  const std::size_t first = only.value_or(0);
  const std::size_t end = only ? *only + 1 : factors_.size();
  const Size mcus =
      only ? Size{divided_up(size_of(*only).width, 8), divided_up(size_of(*only).height, 8)} : mcus_;
  ScanSpeller speller(pass.first != 0);
  std::array<int, 4> predictions{};
  const auto put_block = [&](std::size_t c, Coefficients values) {
    const int dc = values[0] >> pass.low;
    if (pass.first == 0 && pass.high != 0) speller.put(static_cast<unsigned>(dc), 1);
    if (pass.first == 0 && pass.high == 0) speller.put_value(0, dc - std::exchange(predictions[c], dc));
    for (int& value : values) value /= 1 << pass.low;
    if (pass.last != 0) {
      speller.put_band(std::span(values).first(pass.last + 1).subspan(std::max(pass.first, 1U)),
                       pass.high != 0);
    }
  };
  for (std::uint32_t mcu = 0; mcu < mcus.width * mcus.height; ++mcu) {
    for (std::size_t c = first; c < end; ++c) {
      const auto [across, down] = only ? Factors{} : factors_[c];
      for (std::uint32_t i = 0; i < across * down; ++i) {
        put_block(c, block(c, mcu % mcus.width * across + i % across, mcu / mcus.width * down + i / across));
      }
    }
  }
  File header = number(end - first, 1);
  for (std::size_t c = first; c < end; ++c) header = std::move(header) + number(c + 1, 2);
  return segment(0xDA, header + number(pass.first, 1) + number(pass.last, 1) +
                           number(16 * pass.high + pass.low, 1)) +
         speller.finish();
}

File Drawing::sequential() const {
  return start(0xC0) + scan({}, {}) + File{0xFF, 0xD9};
}

File Drawing::scan_for_each_component() const {
  File file = start(0xC0);
  for (std::size_t c = 0; c < factors_.size(); ++c) file = std::move(file) + scan(c, {});
  return std::move(file) + File{0xFF, 0xD9};
}

File Drawing::progressive() const {
  File file = start(0xC2) + scan({}, {0, 0, 0, 1});
  for (const Pass pass : {Pass{1, 5, 0, 2}, Pass{6, 63, 0, 2}, Pass{1, 63, 2, 1}, Pass{1, 63, 1, 0}}) {
    for (std::size_t c = 0; c < factors_.size(); ++c) file = std::move(file) + scan(c, pass);
  }
  return std::move(file) + scan({}, {0, 0, 1, 0}) + File{0xFF, 0xD9};
}

}  // namespace jfif::test
