#include "metric/ssimulacra2.hpp"

#include "metric/panel_errors.hpp"
#include "metric/power.hpp"

namespace jfif::metric {
namespace {

using Weights = std::array<double, error_terms>;

/// For X, Y and B in turn, each at every scale. A picture with fewer scales takes them in the same order with
/// no gaps, so that its Y starts among those of X: that is how the reference program scores it.
constexpr std::array<Weights, 3 * max_scales> published_weights{{
    {0, 0.0007376606707406586, 0, 0, 0.0007793481682867309, 0},
    {0, 0.0004371155730107379, 0, 1.1041726426657346, 0.00066284834129271, 0.00015231632783718752},
    {0, 0.0016406437456599754, 0, 1.8422455520539298, 11.441172603757666, 0},
    {0.0007989109436015163, 0.000176816438078653, 0, 1.8787594979546387, 10.94906990605142, 0},
    {0.0007289346991508072, 0.9677937080626833, 0, 0.00014003424285435884, 0.9981766977854967,
     0.00031949755934435053},
    {0.0004550992113792063, 0, 0, 0.0013648766163243398, 0, 0},

    {0, 0, 0, 7.466890328078848, 0, 17.445833984131262},
    {0.0006235601634041466, 0, 0, 6.683678146179332, 0.00037724407979611296, 1.027889937768264},
    {225.20515300849274, 0, 0, 19.213238186143016, 0.0011401524586618361, 0.001237755635509985},
    {176.39317598450694, 0, 0, 24.43300999870476, 0.28520802612117757, 0.0004485436923833408},
    {0, 0, 0, 34.77906344483772, 44.835625328877896, 0},
    {0, 0, 0, 0, 0, 0},

    {0, 0.0008680556573291698, 0, 0, 0, 0},
    {0, 0.0005313191874358747, 0, 0.00016533814161379112, 0, 0},
    {0, 0, 0, 0.0004179171803251336, 0.0017290828234722833, 0},
    {0.0020827005846636437, 0, 0, 8.826982764996862, 23.19243343998926, 0},
    {95.1080498811086, 0.9863978034400682, 0.9834382792465353, 0.0012286405048278493, 171.2667255897307,
     0.9807858872435379},
    {0, 0, 0, 0.0005130064588990679, 0, 0.00010854057858411537},
}};

Treatment treatment_for(const Weights& weights) {
  // These planes are most of the work, and hardly any of the score.
  if (std::ranges::max(weights) < 0.01) return Treatment::skipped;
  // The recursion's rounding adds to the mean error of structure, and shows only where that weighs this much.
  return weights[0] > 100 ? Treatment::measured_recursively : Treatment::measured;
}

/// Each scale that is measurable is followed by one of half its size.
std::vector<Size> sizes_of_scales(Size size) {
  std::vector<Size> sizes{size};
  while (sizes.size() < max_scales && is_measurable(size)) {
    size = sizes.emplace_back(Size{ceil_div(size.width, 2), ceil_div(size.height, 2)});
  }
  return sizes;
}

/// The panels depend on the picture alone, so the threads cannot change the order of any sum.
PerPlane<ErrorSums> errors_of(const Comparison& comparison, const Kernels& kernels, Workspace& workspace) {
  // Wide enough for their margins to cost little, and narrow enough for several threads to share a photo.
  constexpr std::uint32_t widest_panel = 768;
  const std::uint32_t whole = comparison.original.width;
  const std::uint32_t width =
      round_up(ceil_div(whole, std::bit_ceil(ceil_div(whole, widest_panel))), panel_grid);

  std::vector<PerPlane<ErrorSums>> parts(ceil_div(whole, width));
  PerWorker<float> scratch(panel_scratch_size(comparison, width), workspace);
  workspace.pool.run(parts.size(), [&](std::size_t i, unsigned worker) {
    const auto first = static_cast<std::uint32_t>(i) * width;
    parts[i] = panel_errors(comparison, {first, std::min(first + width, whole)}, kernels, scratch[worker],
                            workspace.pool);
  });

  PerPlane<ErrorSums> total{};
  for (const PerPlane<ErrorSums>& part : parts) {
    for (std::size_t scale = 0; scale < max_scales; ++scale) {
      for (std::size_t plane = 0; plane < 3; ++plane) {
        ErrorSums& sums = total[scale][plane];
        std::ranges::transform(sums, part[scale][plane], sums.begin(), std::plus());
      }
    }
  }
  return total;
}

/// The published fit to people's opinions.
double score_for(double weighted_error) {
  const double x = weighted_error * 0.9562382616834844;
  const double curved = x * (2.326765642916932 + x * (-0.020884521182843837 + x * 6.248496625763138e-05));
  return 100 - 10 * fractional_power(curved, 0.6276336467831387);
}

}  // namespace

bool has_all_scales(Size size) {
  return sizes_of_scales(size).size() == max_scales;
}

double ssimulacra2(const ImageView& original, const ImageView& distorted, const Kernels& kernels,
                   Workspace& workspace) {
  const std::vector<Size> sizes = sizes_of_scales({original.width, original.height});
  const auto weights_of = [&](std::size_t scale, std::size_t plane) {
    return published_weights[plane * sizes.size() + scale];
  };
  Comparison comparison{original, distorted, {}};
  for (std::size_t scale = 0; scale < sizes.size(); ++scale) {
    for (std::size_t plane = 0; plane < 3; ++plane) {
      comparison.treatments[scale][plane] = treatment_for(weights_of(scale, plane));
    }
  }

  const PerPlane<ErrorSums> errors = errors_of(comparison, kernels, workspace);
  double weighted = 0;
  for (std::size_t scale = 0; scale < sizes.size(); ++scale) {
    const double pixels = static_cast<double>(sizes[scale].width) * sizes[scale].height;
    for (std::size_t plane = 0; plane < 3; ++plane) {
      for (std::size_t term = 0; term < error_terms; ++term) {
        const double mean = errors[scale][plane][term] / pixels;
        weighted += weights_of(scale, plane)[term] * (term < error_kinds ? mean : std::sqrt(std::sqrt(mean)));
      }
    }
  }
  return score_for(weighted);
}

}  // namespace jfif::metric
