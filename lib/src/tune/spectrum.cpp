#include "tune/spectrum.hpp"

#include <optional>

#include "tune/row_planes.hpp"

namespace jfif::tune {

Spectrum::Spectrum(const dsp::PlaneSource& picture, const Frame& layout, const Model& model,
                   const dsp::Kernels& kernels, ThreadPool& pool)
    : frame(layout), isa(kernels.isa), coefficients(frame), clipped(frame.mcus_down) {
  std::optional<ActivityMap> activity;
  if (model.luma_low != Features{}) activity.emplace(frame);
  std::vector<RowPlanes> planes;
  planes.reserve(pool.size());
  for (unsigned worker = 0; worker < pool.size(); ++worker) {
    planes.emplace_back(picture, frame, model, kernels);
  }

  pool.run(frame.mcus_down, [&](std::size_t row, unsigned worker) {
    planes[worker].load(row);
    planes[worker].transform(coefficients.blocks({row * frame.mcus_across, frame.mcus_across}));
    clipped[row] = find_clipped(frame, planes[worker], isa);
    if (activity) activity->measure(planes[worker], row, isa);
  });
  if (activity) masking = estimate_masking(frame, coefficients.blocks(), *activity, model, isa, pool);
}

}  // namespace jfif::tune
