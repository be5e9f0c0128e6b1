// conformance/fit/fit.py rewrites the numbers in this file. docs/compression.md says on what.
#include "tune/model.hpp"

namespace jfif::tune {
namespace {

// clang-format off
// Squared error knows no masking and no frequencies. Chroma's shares in luma follow from T.871's matrix.
constexpr Model psnr_model{
    .planes = {{
        {  0.000F,  0.000F,  0.000F,  0.000F,  0.000F,  0.000F,  0.000F,  1.600F, -0.100F,  1.450F},
        { -0.100F,  0.000F,  0.000F,  0.000F,  0.000F,  0.000F,  0.000F,  1.600F, -0.100F,  1.450F},
        { -0.330F,  0.000F,  0.000F,  0.000F,  0.000F,  0.000F,  0.000F,  1.600F, -0.100F,  1.450F}}},
    .luma_low  = {  0.000F,  0.000F,  0.000F,  0.000F,  0.000F,  0.000F,  0.000F,  0.000F,  0.000F,  0.000F},
    .luma_high = {  0.000F,  0.000F,  0.000F,  0.000F,  0.000F,  0.000F,  0.000F,  0.000F,  0.000F,  0.000F},
    .cb        = {  0.000F,  0.000F,  0.000F,  0.000F,  0.000F,  0.000F,  0.000F,  0.000F,  0.000F,  0.000F},
    .cr        = {  0.000F,  0.000F,  0.000F,  0.000F,  0.000F,  0.000F,  0.000F,  0.000F,  0.000F,  0.000F},
    .masking_drift =  0.000F,
    .cb_in_luma =  0.476F,
    .cr_in_luma =  0.229F,
    .subsampled_level =  0.000F,
    .sharpening =  1.000F,
    .full_chroma_price =  0.500F,
    .tolerance =  3.200F,
    .tolerance_power =  0.600F,
};

constexpr Model visual_model{
    .planes = {{
        {  2.000F, -1.787F, -0.282F,  0.063F, -0.320F,  0.000F, -0.154F,  1.282F,  0.501F,  1.323F},
        {  0.483F, -9.804F,  1.154F,  0.784F, -0.009F, -0.110F, -1.030F,  1.497F, -0.822F,  1.562F},
        {  1.022F, -5.912F,  1.027F, -0.693F,  0.373F, -0.596F,  0.236F,  1.095F,  0.587F,  0.879F}}},
    .luma_low  = { -0.493F, -0.322F, -0.871F, -0.239F, -0.792F,  0.511F,  0.310F,  0.014F, -0.561F, -0.052F},
    .luma_high = { -1.351F, -0.204F, -0.255F, -1.800F,  0.895F, -0.534F,  0.010F,  0.025F,  0.477F,  0.147F},
    .cb        = { -0.568F, -0.166F,  0.748F,  0.001F,  0.228F,  0.650F, -0.729F, -0.232F, -0.060F,  0.110F},
    .cr        = { -0.318F, -0.331F, -0.528F, -0.476F, -0.034F, -0.586F, -0.562F,  0.581F,  0.477F,  0.587F},
    .masking_drift = -0.129F,
    .cb_in_luma = -0.034F,
    .cr_in_luma = -0.011F,
    .subsampled_level = -0.466F,
    .sharpening =  0.989F,
    .full_chroma_price = -0.644F,
    .tolerance =  3.366F,
    .tolerance_power =  0.658F,
};
// clang-format on

}  // namespace

const Model& model_for(Tune tune) {
  return tune == Tune::visual ? visual_model : psnr_model;
}

}  // namespace jfif::tune
