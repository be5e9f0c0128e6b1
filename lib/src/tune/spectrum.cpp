#include "tune/spectrum.hpp"

#include "tune/row_planes.hpp"

namespace jfif::tune {

Spectrum::Spectrum(const dsp::PlaneSource& picture, const Frame& layout, const Model& model,
                   const dsp::Kernels& kernels, TaskRunner& pool)
    : frame(layout), isa(kernels.isa), coefficients(frame), clipped(frame.mcus_down) {
  if (model.network != nullptr) features.emplace(frame);
  std::vector<RowPlanes> planes;
  planes.reserve(pool.size());
  for (unsigned worker = 0; worker < pool.size(); ++worker) {
    planes.emplace_back(picture, frame, model, kernels);
  }

  pool.run(frame.mcus_down, [&](std::size_t row, unsigned worker) {
    planes[worker].load(row);
    const std::span<Block> blocks = coefficients.blocks({row * frame.mcus_across, frame.mcus_across});
    planes[worker].transform(blocks);
    clipped[row] = find_clipped(frame, planes[worker], isa);
    if (features) features->measure(planes[worker], blocks, row, isa);
  });
  if (features) features->finish(isa, pool);
}

}  // namespace jfif::tune
