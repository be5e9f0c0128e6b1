#include "tune/masking.hpp"

#include "simd/compiled_for.hpp"
#include "tune/math.hpp"

namespace jfif::tune {
namespace {

/// The network runs on so many blocks side by side, which compilers put in vectors.
constexpr std::size_t batch = 64;
template <std::size_t Count>
using Units = std::array<std::array<float, batch>, Count>;

template <std::size_t Inputs, std::size_t Outputs, class Activate>
Units<Outputs> layer(const Units<Inputs>& inputs, const Network::Weights<Inputs, Outputs>& weights,
                     const std::array<float, Outputs>& bias, Activate activate) {
  Units<Outputs> outputs;
  JFIF_UNROLL(1)
  for (std::size_t j = 0; j < Outputs; ++j) {
    JFIF_UNROLL(1)
    for (std::size_t x = 0; x < batch; ++x) {
      std::array<float, 2> sums{bias[j],
                                0};  // Two, as one long chain of additions would be the slowest thing here.
      JFIF_UNROLL(32)
      for (std::size_t i = 0; i < Inputs; ++i) sums[i % 2] += inputs[i][x] * weights[i][j];
      outputs[j][x] = activate(sums[0] + sums[1]);
    }
  }
  return outputs;
}

}  // namespace

Masking::Masking(const Network& network, const FeatureMap& features, const Frame& frame, float tolerance,
                 Isa isa)
    : network_(network), features_(features), frame_(frame), isa_(isa), first_bias_(network.first_bias) {
  const Circumstances circumstances = features.circumstances(tolerance);
  for (std::size_t i = 0; i < circumstances.size(); ++i) {
    for (std::size_t j = 0; j < first_bias_.size(); ++j)
      first_bias_[j] += circumstances[i] * network.from_circumstances[i][j];
  }
}

std::vector<Masking::Outputs> Masking::outputs_in(std::size_t y) const {
  const auto rectify = [](float sum) { return std::max(sum, 0.0F); };
  const auto as_factor = [](float sum) {
    return exp2_of(within(sum, -Network::most_output, Network::most_output));
  };
  std::vector<Outputs> result(features_.width());
  compiled_wide_for(isa_, [&] {
    Units<feature_count> features{};
    for (std::size_t left = 0; left < result.size(); left += batch) {
      const std::size_t count = std::min(batch, result.size() - left);
      for (std::size_t i = 0; i < feature_count; ++i)
        features_.read(static_cast<Feature>(i), left, y, std::span(features[i]).first(count));
      const auto first = layer(features, network_.from_features, first_bias_, rectify);
      const auto second = layer(first, network_.from_first, network_.second_bias, rectify);
      const auto outputs = layer(second, network_.from_second, network_.output_bias, as_factor);
      for (std::size_t x = 0; x < count; ++x) {
        for (std::size_t i = 0; i < outputs.size(); ++i) result[left + x][i] = outputs[i][x];
      }
    }
  });
  return result;
}

std::vector<BlockWeight> Masking::weights_in(std::size_t mcu_row) const {
  const auto [across, down] = frame_.max_sampling;
  const std::array rows{outputs_in(mcu_row * down),
                        down == 2 ? outputs_in(mcu_row * down + 1) : std::vector<Outputs>()};
  const float share = 1 / static_cast<float>(across * down);
  std::vector<BlockWeight> weights(frame_.mcus_across * frame_.blocks_in_mcu());
  auto weight = weights.begin();
  const auto add = [&](const Outputs& outputs, std::size_t component) {
    for (std::size_t band = 0; band < band_count; ++band)
      (*weight)[band] = outputs[output_of[component][band]];
    ++weight;
  };
  for (std::size_t mcu = 0; mcu < frame_.mcus_across; ++mcu) {
    Outputs mean{};  // An error in chroma lies over all the MCU's luma blocks.
    for (std::size_t y = 0; y < down; ++y) {
      for (const Outputs& outputs : std::span(rows[y]).subspan(mcu * across, across)) {
        add(outputs, 0);
        for (std::size_t i = 0; i < mean.size(); ++i) mean[i] += share * outputs[i];
      }
    }
    if (frame_.components.size() == 1) continue;
    add(mean, 1);
    add(mean, 2);
  }
  return weights;
}

}  // namespace jfif::tune
