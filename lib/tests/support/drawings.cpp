#include "support/drawings.hpp"

#include <cmath>
#include <numbers>
#include <numeric>
#include <utility>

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

/// T.81 table H.1
int prediction(unsigned predictor, int a, int b, int c) {
  return std::array{a, b, c, a + b - c, a + ((b - c) >> 1), b + ((a - c) >> 1), (a + b) / 2}[predictor - 1];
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

DrawnFrame::DrawnFrame(Size size, std::vector<Factors> sampling, int precision, std::uint32_t unit)
    : size_(size), factors_(std::move(sampling)), precision_(precision), unit_(unit) {
  for (const auto [across, down] : factors_) {
    most_ = {std::max(most_.across, across), std::max(most_.down, down)};
  }
  mcus_ = {divided_up(size.width, unit * most_.across), divided_up(size.height, unit * most_.down)};
}

Size DrawnFrame::size_of(std::size_t component) const {
  return {divided_up(size_.width * factors_[component].across, most_.across),
          divided_up(size_.height * factors_[component].down, most_.down)};
}

Size DrawnFrame::units_of(std::size_t component) const {
  return {mcus_.width * factors_[component].across, mcus_.height * factors_[component].down};
}

File DrawnFrame::frame_header(std::uint8_t marker, const DrawnCoding& coding) const {
  File frame = File{static_cast<std::uint8_t>(precision_)} + number(size_.height, 2, true) +
               number(size_.width, 2, true) + number(count(), 1);
  for (std::size_t c = 0; c < count(); ++c) {
    frame =
        std::move(frame) + number(c + 1, 1) + number(16 * factors_[c].across + factors_[c].down, 1) + File{0};
  }
  return segment(coding.is_arithmetic ? marker | 8U : marker, frame) +
         coding.tables(unit_ == 1 ? 16 : static_cast<std::uint8_t>(precision_ + 3));
}

File DrawnFrame::scan(std::optional<std::size_t> only, const DrawnCoding& coding, DrawnPass pass,
                      const std::function<void(IntervalCoder&, Unit)>& put) const {
  if (count() == 1) only = 0;
  const std::size_t first = only.value_or(0);
  const std::size_t end = only ? *only + 1 : count();
  const Size mcus =
      only ? Size{divided_up(size_of(*only).width, unit_), divided_up(size_of(*only).height, unit_)} : mcus_;
  const std::uint32_t interval = coding.restart_interval * (unit_ == 1 ? mcus.width : 1);
  File header = number(end - first, 1);
  for (std::size_t c = first; c < end; ++c) header = std::move(header) + number(c + 1, 2);
  File file = (interval != 0 ? segment(0xDD, number(interval, 2, true)) : File()) +
              segment(0xDA, header + number(pass.first, 1) + number(pass.last, 1) +
                                number(16 * pass.high + pass.low, 1));

  std::unique_ptr<IntervalCoder> coder;
  for (std::uint32_t mcu = 0; mcu < mcus.width * mcus.height; ++mcu) {
    const bool starts_interval = mcu == 0 || (interval != 0 && mcu % interval == 0);
    if (starts_interval && coder) {
      file = std::move(file) + coder->finish() + File{0xFF} + number(0xD0 + (mcu / interval - 1) % 8, 1);
    }
    if (starts_interval) coder = IntervalCoder::of(coding, pass);
    for (std::size_t c = first; c < end; ++c) {
      const auto [across, down] = only ? Factors{} : factors_[c];
      for (std::uint32_t i = 0; i < across * down; ++i) {
        put(*coder, {c, mcu % mcus.width * across + i % across, mcu / mcus.width * down + i / across,
                     starts_interval && i == 0});
      }
    }
  }
  return std::move(file) + coder->finish();
}

Drawing::Drawing(Size size, std::vector<Factors> sampling, std::optional<std::uint8_t> adobe_transform,
                 int precision)
    : DrawnFrame(size, std::move(sampling), precision, 8), adobe_transform_(adobe_transform) {
  std::mt19937 random(size.width);
  const int gain = 1 << (precision - 8);
  for (std::size_t c = 0; c < count(); ++c) {
    for (Values& values : blocks_.emplace_back(std::size_t{units_of(c).width} * units_of(c).height)) {
      values[0] = between(random, -200 * gain, 200 * gain);
      const int one_in = 2 << between(random, 0, 7);
      for (std::size_t k = 1; k < 64; ++k) {
        values[k] = between(random, 1, one_in) == 1 ? between(random, -12 * gain, 12 * gain) : 0;
      }
    }
  }
}

const Drawing::Values& Drawing::block(std::size_t component, std::uint32_t x, std::uint32_t y) const {
  return blocks_[component][std::size_t{y} * units_of(component).width + x];
}

Coefficients::Component Drawing::component(std::size_t index) const {
  const std::array<std::size_t, 64> order = zigzag_order();
  Coefficients::Component found{static_cast<std::uint8_t>(factors(index).across),
                                static_cast<std::uint8_t>(factors(index).down),
                                divided_up(size_of(index).width, 8), divided_up(size_of(index).height, 8)};
  found.steps.fill(drawing_step);
  found.values.resize(std::size_t{64} * found.columns * found.rows);
  for (std::uint32_t y = 0; y < found.rows; ++y) {
    for (std::uint32_t x = 0; x < found.columns; ++x) {
      for (std::size_t k = 0; k < 64; ++k)
        found.block(y, x)[order[k]] = static_cast<std::int16_t>(block(index, x, y)[k]);
    }
  }
  return found;
}

Image16 Drawing::samples(std::size_t index) const {
  const Coefficients::Component blocks = component(index);
  Image16 plane{size_of(index).width, size_of(index).height};
  for (std::uint32_t y = 0; y < plane.height; ++y) {
    for (std::uint32_t x = 0; x < plane.width; ++x) {
      const std::span values = blocks.block(y / 8, x / 8);
      double sum = 1 << (precision() - 1);
      for (std::size_t k = 0; k < 64; ++k) sum += drawing_step * values[k] * dct_basis(k, y % 8 * 8 + x % 8);
      plane.samples.push_back(
          static_cast<std::uint16_t>(std::clamp(std::lround(sum), 0L, (1L << precision()) - 1)));
    }
  }
  return plane;
}

Image Drawing::plane(std::size_t index) const {
  Image gray(size_of(index).width, size_of(index).height, PixelFormat::gray);
  std::ranges::transform(samples(index).samples, gray.pixels.begin(),
                         [](int sample) { return static_cast<std::uint8_t>(sample); });
  return gray;
}

File Drawing::start(bool is_progressive, const DrawnCoding& coding) const {
  const File adobe =
      adobe_transform_ ? segment(0xEE, bytes("Adobe") + File{0, 100, 0, 0, 0, 0, *adobe_transform_}) : File();
  const bool is_baseline = precision() == 8 && !coding.is_arithmetic;
  return File{0xFF, 0xD8} + adobe + segment(0xDB, File{0} + File(64, drawing_step)) +
         frame_header(is_progressive ? 0xC2
                      : is_baseline  ? 0xC0
                                     : 0xC1,
                      coding);
}

File Drawing::scan_of_blocks(std::optional<std::size_t> only, const DrawnCoding& coding,
                             DrawnPass pass) const {
  std::vector<int> predictions(count());
  std::vector<int> differences(count());
  return scan(only, coding, pass, [&](IntervalCoder& coder, Unit unit) {
    const std::size_t c = unit.component;
    if (unit.starts_interval) predictions[c] = differences[c] = 0;
    Values values = block(c, unit.x, unit.y);
    const int dc = values[0] >> pass.low;
    const int difference = dc - std::exchange(predictions[c], dc);
    if (pass.first == 0 && pass.high != 0) coder.put_dc_bit(dc % 2 != 0);
    if (pass.first == 0 && pass.high == 0)
      coder.put_dc(difference, std::exchange(differences[c], difference));
    for (int& value : values) value /= 1 << pass.low;
    if (pass.last != 0)
      coder.put_band(std::span(values).first(pass.last + 1).subspan(std::max(pass.first, 1U)));
  });
}

File Drawing::sequential(const DrawnCoding& coding) const {
  return start(false, coding) + scan_of_blocks({}, coding, {}) + File{0xFF, 0xD9};
}

File Drawing::scan_for_each_component(const DrawnCoding& coding) const {
  File file = start(false, coding);
  for (std::size_t c = 0; c < count(); ++c) file = std::move(file) + scan_of_blocks(c, coding, {});
  return std::move(file) + File{0xFF, 0xD9};
}

File Drawing::progressive(const DrawnCoding& coding) const {
  File file = start(true, coding) + scan_of_blocks({}, coding, {0, 0, 0, 1});
  for (const DrawnPass pass :
       {DrawnPass{1, 5, 0, 2}, DrawnPass{6, 63, 0, 2}, DrawnPass{1, 63, 2, 1}, DrawnPass{1, 63, 1, 0}}) {
    for (std::size_t c = 0; c < count(); ++c) file = std::move(file) + scan_of_blocks(c, coding, pass);
  }
  return std::move(file) + scan_of_blocks({}, coding, {0, 0, 1, 0}) + File{0xFF, 0xD9};
}

LosslessDrawing::LosslessDrawing(Size size, std::vector<Factors> sampling, int precision,
                                 unsigned point_transform)
    : DrawnFrame(size, std::move(sampling), precision, 1), point_transform_(point_transform) {
  std::mt19937 random(size.width);
  const int largest = ((1 << precision) - 1) >> point_transform;
  for (std::size_t c = 0; c < count(); ++c) {
    Image16& plane = padded_.emplace_back(Image16{units_of(c).width, units_of(c).height});
    for (int value = 0; plane.samples.size() < plane.row_size() * plane.height;) {
      const int reach = 1 << between(random, 0, precision) >> between(random, 0, precision);
      value = std::clamp(value + between(random, -reach, reach), 0, largest);
      if (between(random, 0, 40) == 0) value ^= (largest + 1) / 2;  // The one difference without extra bits.
      plane.samples.push_back(static_cast<std::uint16_t>(value));
    }
  }
}

std::vector<Image16> LosslessDrawing::planes() const {
  std::vector<Image16> planes;
  for (std::size_t c = 0; c < count(); ++c) {
    Image16& plane = planes.emplace_back(Image16{size_of(c).width, size_of(c).height});
    for (std::uint32_t y = 0; y < plane.height; ++y) {
      for (const int sample : padded_[c].row(y).first(plane.width)) {
        plane.samples.push_back(static_cast<std::uint16_t>(sample << point_transform_));
      }
    }
  }
  return planes;
}

File LosslessDrawing::start(const DrawnCoding& coding) const {
  return File{0xFF, 0xD8} + frame_header(0xC3, coding);
}

File LosslessDrawing::scan_of_samples(std::optional<std::size_t> only, const DrawnCoding& coding,
                                      unsigned predictor) const {
  std::vector<Image16> differences = padded_;
  std::vector<std::uint32_t> tops(count());
  return scan(only, coding, {predictor, 0, 0, point_transform_}, [&](IntervalCoder& coder, Unit unit) {
    if (unit.starts_interval) tops[unit.component] = unit.y;
    const bool is_top = unit.y == tops[unit.component];
    const auto at = [&](const std::vector<Image16>& planes, std::uint32_t left, std::uint32_t up) {
      return unit.x < left || (is_top && up != 0)
                 ? 0
                 : int{planes[unit.component].row(unit.y - up)[unit.x - left]};
    };
    const int predicted = is_top && unit.x == 0
                              ? 1 << (precision() - 1) >> point_transform_
                              : prediction(is_top        ? 1
                                           : unit.x == 0 ? 2
                                                         : predictor,
                                           at(padded_, 1, 0), at(padded_, 0, 1), at(padded_, 1, 1));
    differences[unit.component].row(unit.y)[unit.x] =
        static_cast<std::uint16_t>(at(padded_, 0, 0) - predicted);
    const auto difference = [&](std::uint32_t left, std::uint32_t up) {
      return static_cast<std::int16_t>(at(differences, left, up));
    };
    coder.put_lossless(difference(0, 0), difference(1, 0), difference(0, 1));
  });
}

File LosslessDrawing::interleaved(unsigned predictor, const DrawnCoding& coding) const {
  return start(coding) + scan_of_samples({}, coding, predictor) + File{0xFF, 0xD9};
}

File LosslessDrawing::scan_for_each_component(unsigned predictor, const DrawnCoding& coding) const {
  File file = start(coding);
  for (std::size_t c = 0; c < count(); ++c) file = std::move(file) + scan_of_samples(c, coding, predictor);
  return std::move(file) + File{0xFF, 0xD9};
}

std::vector<std::pair<std::string, File>> files_of_rare_processes(Size size, std::uint32_t restart_interval) {
  const DrawnCoding huffman{false, restart_interval};
  const DrawnCoding arithmetic{true, restart_interval, 1, 3, 9};
  const Drawing shallow(size, {{2, 2}, {}, {}});
  const Drawing deep(size, {{2, 1}, {}, {}}, {}, 12);
  const LosslessDrawing gray(size, {{}}, 16);
  const LosslessDrawing colour(size, {{2, 2}, {}, {1, 2}}, 7, 1);
  return {{"arithmetic", shallow.sequential(arithmetic)},
          {"arithmetic, progressive", shallow.progressive(arithmetic)},
          {"12 bits", deep.sequential(huffman)},
          {"12 bits, progressive", deep.progressive(huffman)},
          {"12 bits, arithmetic", deep.scan_for_each_component(arithmetic)},
          {"lossless gray", gray.interleaved(1, huffman)},
          {"lossless gray, arithmetic", gray.interleaved(7, arithmetic)},
          {"lossless colour", colour.interleaved(5, huffman)},
          {"lossless colour, arithmetic", colour.scan_for_each_component(4, arithmetic)}};
}

}  // namespace jfif::test
