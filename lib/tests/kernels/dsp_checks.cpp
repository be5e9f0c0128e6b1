// The buffers are no larger than each kernel's contract allows, so that sanitizers see an overrun.
#include <numeric>

#include "kernels/probe.hpp"

namespace jfif::test {
namespace {

Block random_reciprocals(Probe& probe) {
  ZigzagSteps steps{};
  std::ranges::copy(random_values<std::uint16_t>(probe.random, 64, 1, 255), steps.begin());
  return dsp::reciprocals_of(steps);
}

std::vector<std::uint32_t> shuffled_offsets(Probe& probe) {
  std::vector<std::uint32_t> offsets(probe.count(1, 13));
  std::iota(offsets.begin(), offsets.end(), 0);
  std::ranges::shuffle(offsets, probe.random);
  return offsets;
}

/// It may shrink or enlarge, and start and end inside a sample.
dsp::Stretch random_stretch(Probe& probe) {
  const auto some = [&] {
    return static_cast<std::uint32_t>(probe.count(1, probe.one_of(std::array{8, 80, 1200})));
  };
  const std::uint32_t length = some();
  const dsp::Stretch pixels = dsp::Stretch::whole(length, some());
  return pixels.in_plane(static_cast<std::uint32_t>(probe.count(0, 3)), 1, 4);
}

void check_widen(Probe& probe) {
  const std::size_t spacing = std::size_t{1} << probe.count(0, 2);
  const dsp::SampleFormat format{spacing, probe.random() % spacing,
                                 static_cast<dsp::SampleRange>(probe.count(0, 2))};
  const Size size{static_cast<std::uint32_t>(probe.count(1, 300)), 3};
  std::vector<std::int16_t> samples(std::size_t{size.width} * size.height);
  const File bytes = probe.bytes(samples.size() * spacing);
  const dsp::ByteSamples from{bytes.data(), static_cast<std::ptrdiff_t>(size.width * spacing), size, format};
  probe.call([&] { probe.engine.dsp->widen(from, samples.data(), size.width); });
  probe.output("samples", samples);
}

void check_split_colour(Probe& probe) {
  const PixelFormat format = probe.one_of(colour_formats);
  const Sampling sampling = probe.one_of(std::array<Sampling, 5>{{{1, 1}, {2, 1}, {1, 2}, {2, 2}, {4, 1}}});
  constexpr std::uint32_t height = 4;
  Image pixels(3 * dsp::split_unit(Isa::avx512) * sampling.horizontal,
               static_cast<std::uint32_t>(probe.count(1, height)), format);
  pixels.pixels = probe.bytes(pixels.pixels.size());
  std::vector<std::int16_t> y(std::size_t{height} * pixels.width);
  std::vector<std::int16_t> cb = y;
  std::vector<std::int16_t> cr = y;
  probe.call([&] {
    probe.engine.dsp->split_colour(pixels.view(), height, sampling,
                                   {{y.data(), cb.data(), cr.data()}, pixels.width});
  });
  probe.output("y", y);
  probe.output("cb", cb);
  probe.output("cr", cr);
}

void check_forward_dct(Probe& probe) {
  const auto offsets = shuffled_offsets(probe);
  const auto samples = random_values<std::int16_t>(probe.random, 1024, -2048, 2040);
  const Block reciprocals = random_reciprocals(probe);
  const Block* quantizer = probe.random() % 2 == 0 ? &reciprocals : nullptr;
  std::vector<Block> blocks(offsets.size());
  probe.call(
      [&] { probe.engine.dsp->forward_dct(samples.data(), 128, quantizer, offsets, blocks.data(), {}); });
  probe.output("coefficients", blocks);
}

void check_forward_dct_of_bytes(Probe& probe) {
  const auto offsets = shuffled_offsets(probe);
  const std::size_t stride = round_up(8 * offsets.size(), dsp::transform_unit);
  const File bytes = probe.bytes(8 * stride);
  const Block reciprocals = random_reciprocals(probe);
  std::vector<Block> blocks(offsets.size());
  probe.call([&] {
    probe.engine.dsp->forward_dct_of_bytes(bytes.data(), static_cast<std::ptrdiff_t>(stride), &reciprocals,
                                           offsets, blocks.data(), {});
  });
  probe.output("coefficients", blocks);
}

void check_quantize(Probe& probe) {
  const Block coefficients = random_block(probe.random, -32768, 32767);
  const Block reciprocals = random_reciprocals(probe);
  Block quantized{};
  probe.call([&] { probe.engine.dsp->quantize(coefficients, reciprocals, quantized); });
  probe.output("quantized", quantized);
}

void check_inverse_dct(Probe& probe) {
  const auto offsets = shuffled_offsets(probe);
  const int range = probe.random() % 4 == 0 ? 32767 : 12;  // Even nonsense must give the same.
  const std::size_t used = probe.one_of(std::array<std::size_t, 4>{1, 10, 11, 64});
  std::vector<Block> blocks(offsets.size());
  for (Block& block : blocks) block = random_block(probe.random, -range, range, used);
  // One more anywhere, which must not be taken for none.
  if (probe.random() % 2 == 0) blocks[probe.random() % blocks.size()][probe.count(1, 63)] = 9;
  const Block steps = random_block(probe.random, 1, range);
  const unsigned size = 1U << probe.count(0, 3);
  const std::size_t width = size * offsets.size();
  const std::size_t stride = width + dsp::row_margin;
  File samples(size * stride);
  probe.call([&] {
    probe.engine.dsp->inverse_dct({blocks.data(), offsets}, steps, size, samples.data(), stride, {});
  });
  for (std::size_t y = 0; y < size; ++y) {
    probe.output("row " + std::to_string(y), Bytes(samples).subspan(y * stride, width));
  }
  probe.engine.dsp->inverse_dct({blocks.data(), offsets, blocks.data()}, steps, size, samples.data(), stride,
                                {});
  probe.output("row 0, when clearing", Bytes(samples).first(width));
  for (Block& block : blocks) block[0] = 0;
  probe.output("cleared blocks", blocks);
}

void check_turn_blocks(Probe& probe) {
  const auto offsets = shuffled_offsets(probe);
  const int range = between(probe.random, 1022, 1025);
  const Turn turn = Turn::undoing(between(probe.random, 1, 8));
  std::vector<Block> blocks(offsets.size());
  for (Block& block : blocks) block = random_block(probe.random, -range, range);
  std::vector<Block> turned(blocks.size());
  bool clamped = false;
  probe.call([&] { clamped = probe.engine.dsp->turn_blocks(blocks.data(), offsets, turn, turned.data()); });
  probe.output("coefficients", turned);
  probe.output("clamped", std::array{clamped});
}

template <auto Kernel>
void check_reordering(Probe& probe) {
  const auto offsets = shuffled_offsets(probe);
  std::vector<Block> blocks(offsets.size());
  for (Block& block : blocks) block = random_block(probe.random, -32768, 32767);
  std::vector<Block> reordered(blocks.size());
  probe.call([&] { (probe.engine.dsp->*Kernel)(blocks.data(), offsets, reordered.data()); });
  probe.output("coefficients", reordered);
}

void check_upsample(Probe& probe) {
  const std::size_t count = probe.count(1, 150);
  const auto smoothing = static_cast<dsp::Smoothing>(probe.count(0, 2));
  const File first = probe.bytes(count + 2 * dsp::row_margin);
  const File second = probe.bytes(first.size());
  const std::array<dsp::RowsAround, 2> rows{{{&first[dsp::row_margin], &second[dsp::row_margin], true},
                                             {&second[dsp::row_margin], &first[dsp::row_margin], false}}};
  const std::size_t width = smoothing == dsp::Smoothing::vertical ? count : 2 * count;
  const std::size_t stride = width + dsp::row_margin;
  File out(2 * stride);
  probe.call([&] { probe.engine.dsp->upsample(rows, count, smoothing, out.data(), stride); });
  probe.output("out", Bytes(out).first(width));
  probe.output("second row", Bytes(out).subspan(stride, width));
}

/// Every pair of chroma values.
void check_merge_ycbcr(Probe& probe) {
  const PixelFormat format = probe.one_of(colour_formats);
  const File y = probe.bytes(65536 + dsp::row_margin);
  File cb(y.size());
  File cr(y.size());
  for (std::size_t i = 0; i < y.size(); ++i) {
    cb[i] = static_cast<std::uint8_t>(i);
    cr[i] = static_cast<std::uint8_t>(i >> 8);
  }
  Image image(65536, 1, format);
  const dsp::PlaneRows rows{y.data(), cb.data(), cr.data()};
  probe.call([&] { probe.engine.dsp->merge_ycbcr(&rows, image.view(), {}); });
  probe.output("pixels", image.pixels);
}

void check_merge_rgb(Probe& probe) {
  const PixelFormat format = probe.one_of(colour_formats);
  const std::size_t count = probe.count(1, 100);
  const std::size_t stride = count + dsp::row_margin;
  const File planes = probe.bytes(3 * stride);
  const std::array<dsp::PlaneRows, 2> rows{{{planes.data(), &planes[stride], &planes[2 * stride]},
                                            {&planes[stride], &planes[2 * stride], planes.data()}}};
  Image image(static_cast<std::uint32_t>(count) + 1, 2, format);  // The last column must stay as it is.
  MutableImageView view = image.view();
  --view.width;
  probe.call([&] { probe.engine.dsp->merge_rgb(rows.data(), view, {}); });
  probe.output("pixels", image.pixels);
}

void check_resample_across(Probe& probe) {
  const dsp::Stretch stretch = random_stretch(probe);
  const dsp::Filter filter(stretch, 2);
  const PixelFormat format = probe.one_of(std::array{PixelFormat::gray, PixelFormat::rgb, PixelFormat::rgba});
  Image rows(stretch.length(), std::min(static_cast<std::uint32_t>(probe.count(1, 40)), dsp::resample_unit),
             format);
  rows.pixels = probe.bytes(rows.pixels.size());
  Buffer<std::int16_t> scratch(dsp::resample_scratch_size(filter, bytes_per_pixel(format)));
  const std::size_t size = stretch.count * bytes_per_pixel(format);
  std::vector<File> out(rows.height, File(size + dsp::row_margin));
  std::vector<std::uint8_t*> starts(out.size());
  std::ranges::transform(out, starts.begin(), [](File& row) { return row.data(); });
  probe.call([&] { probe.engine.dsp->resample_across(rows.view(), filter, scratch.span(), starts.data()); });
  for (std::size_t y = 0; y < out.size(); ++y) {
    probe.output("row " + std::to_string(y), Bytes(out[y]).first(size));
  }
}

void check_resample_down(Probe& probe) {
  const dsp::Filter filter(random_stretch(probe), 1);
  const std::size_t y = probe.random() % filter.first.size();
  File out(probe.count(1, 300));
  const File bytes = probe.bytes(filter.taps * out.size());
  std::vector<const std::uint8_t*> rows(filter.taps);
  for (std::size_t tap = 0; tap < rows.size(); ++tap) rows[tap] = &bytes[tap * out.size()];
  probe.call([&] { probe.engine.dsp->resample_down(rows.data(), filter, y, out.size(), out.data()); });
  probe.output("out", out);
}

}  // namespace

std::vector<Check> dsp_checks() {
  return {{"widen", 200, check_widen},
          {"split_colour", 150, check_split_colour},
          {"forward_dct", 200, check_forward_dct},
          {"forward_dct_of_bytes", 100, check_forward_dct_of_bytes},
          {"quantize", 200, check_quantize},
          {"inverse_dct", 1000, check_inverse_dct},
          {"turn_blocks", 100, check_turn_blocks},
          {"to_natural_order", 50, check_reordering<&dsp::Kernels::to_natural_order>},
          {"to_zigzag_order", 50, check_reordering<&dsp::Kernels::to_zigzag_order>},
          {"upsample", 200, check_upsample},
          {"merge_ycbcr", 12, check_merge_ycbcr},
          {"merge_rgb", 300, check_merge_rgb},
          {"resample_across", 150, check_resample_across},
          {"resample_down", 150, check_resample_down}};
}

}  // namespace jfif::test
