// Written by `./run fit psnr`, and not to be edited. Seed 1, effort 1, from start() in
// conformance/fit/models.py, on the 67 pictures of in_fit() in conformance/fit/corpus.py, whose joined files
// have a SHA-256 of 71573f076d5c5a08...
#include "tune/model.hpp"

// clang-format off
namespace jfif::tune {

const Model psnr_model{
    .planes = {{{
        .level = 0.000F,
        .slope = 0.000F,
        .curvature = 0.000F,
        .diagonal = 0.000F,
        .step = 1.632F,
        .step_slope = 0.000F,
        .dc_step = 1.601F,
    }, {
        .level = -0.405F,
        .slope = 0.000F,
        .curvature = 0.000F,
        .diagonal = 0.000F,
        .step = 1.617F,
        .step_slope = 0.007F,
        .dc_step = 1.557F,
    }, {
        .level = -0.479F,
        .slope = 0.000F,
        .curvature = 0.000F,
        .diagonal = 0.000F,
        .step = 1.624F,
        .step_slope = 0.000F,
        .dc_step = 1.557F,
    }}},
    .network = nullptr,
    .red_share = 0.333F,
    .blue_share = 0.333F,
    .level_bias = 0.000F,
    .subsampling_compensation = 1.000F,
    .strong_compensation = 1.000F,
    .quarter_means = 0.000F,
    .subsampled_level = -0.036F,
    .finest_chroma_level = 0.000F,
    .sharpening = 0.904F,
    .fine_cb_level = -3.500F,
    .fine_cr_level = -4.000F,
    .full_chroma_price = -6.000F,
    .tolerance = 3.000F,
    .tolerance_power = 0.550F,
    .tolerance_at_unit_noise = 0.561F,
    .noise_power = 0.935F,
};

}  // namespace jfif::tune
