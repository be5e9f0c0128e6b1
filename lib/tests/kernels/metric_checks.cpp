#include <bit>

#include "kernels/probe.hpp"

namespace jfif::test {
namespace {

using Floats = std::vector<float>;

/// Values from `low` to `high`, with room for a kernel to overrun.
Floats random_floats(Probe& probe, std::size_t count, float low, float high) {
  Floats values(count + metric::row_slack);
  for (float& value : values) value = low + (high - low) * static_cast<float>(probe.count(0, 4096)) / 4096;
  return values;
}

void output_bits(Probe& probe, const char* name, std::span<const float> values, std::size_t count) {
  std::vector<std::uint32_t> bits(count);
  for (std::size_t i = 0; i < count; ++i) bits[i] = std::bit_cast<std::uint32_t>(values[i]);
  probe.output(name, bits);
}

/// Nine rows of a plane of two pictures, and room for their blur.
struct NineRows {
  explicit NineRows(Probe& probe) : count(probe.count(1, 300)) {
    const float error = probe.one_of(std::array{0.0F, 0.001F, 0.3F});
    for (std::size_t y = 0; y < rows.size(); ++y) {
      sums[y] = random_floats(probe, count + 2 * metric::blur_radius, 0.6F, 1.4F);
      differences[y] = random_floats(probe, count + 2 * metric::blur_radius, -error, error);
      rows[y] = {sums[y].data(), differences[y].data()};
    }
    moments.fill(Floats(sums[0].size()));
  }

  void blur(const metric::Kernels& kernels) {
    kernels.blur_down(rows, count + 2 * metric::blur_radius,
                      {moments[0].data(), moments[1].data(), moments[2].data(), moments[3].data()});
  }

  std::size_t count;
  std::array<Floats, 9> sums;
  std::array<Floats, 9> differences;
  std::array<metric::Paired<const float>, 9> rows;
  std::array<Floats, 4> moments;
};

void check_halve(Probe& probe) {
  const std::size_t count = probe.count(1, 300);
  const Floats upper = random_floats(probe, 2 * count, 0, 1);
  const Floats lower = random_floats(probe, 2 * count, 0, 0.1F);
  Floats out(count + metric::row_slack);
  probe.call([&] { probe.engine.metric->halve(upper.data(), lower.data(), count, out.data()); });
  output_bits(probe, "out", out, count);
}

void check_to_xyb(Probe& probe) {
  const std::size_t count = probe.count(1, 300);
  const float brightest = probe.one_of(std::array{0.001F, 0.1F, 1.0F});
  std::array<Floats, 6> light;
  for (Floats& row : light) row = random_floats(probe, count, 0, brightest);
  std::array<Floats, 6> out;
  out.fill(Floats(count + metric::row_slack));
  std::array<metric::Paired<float>, 3> planes;
  for (std::size_t c = 0; c < planes.size(); ++c) {
    if (probe.count(0, 2) != 0) planes[c] = {out[2 * c].data(), out[2 * c + 1].data()};
  }
  probe.call([&] {
    probe.engine.metric->to_xyb({light[0].data(), light[1].data(), light[2].data()},
                                {light[3].data(), light[4].data(), light[5].data()}, count, planes);
  });
  for (const Floats& row : out) output_bits(probe, "planes", row, count);
}

void check_blur_down(Probe& probe) {
  NineRows plane(probe);
  probe.call([&] { plane.blur(*probe.engine.metric); });
  for (const Floats& row : plane.moments) output_bits(probe, "out", row, plane.count);
}

void check_sum_errors(Probe& probe) {
  constexpr std::size_t middle = metric::blur_radius;
  NineRows plane(probe);
  plane.blur(metric::plain_kernels);
  const std::array<Floats, 4>& moments = plane.moments;
  const float* const squares = probe.count(0, 1) == 0 ? nullptr : moments[3].data();
  metric::RowErrors errors;
  probe.call([&] {
    probe.engine.metric->sum_errors(
        {&moments[0][middle], &moments[1][middle], &moments[2][middle], &moments[3][middle]}, squares,
        {&plane.sums[middle][middle], &plane.differences[middle][middle]}, plane.count, errors);
  });
  for (const auto& parts : errors) output_bits(probe, "errors", parts, parts.size());
}

}  // namespace

std::vector<Check> metric_checks() {
  return {{"halve", 40, check_halve},
          {"to_xyb", 40, check_to_xyb},
          {"blur_down", 40, check_blur_down},
          {"sum_errors", 40, check_sum_errors}};
}

}  // namespace jfif::test
