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
        {  2.000F, -4.000F,  0.500F, -0.200F,  0.000F,  0.000F,  0.000F,  1.500F,  0.000F,  1.500F},
        {  0.500F, -7.000F,  0.500F,  0.000F,  0.000F,  0.000F,  0.000F,  1.500F,  0.000F,  1.500F},
        {  1.500F, -6.000F,  0.500F,  0.000F,  0.000F,  0.000F,  0.000F,  1.500F,  0.000F,  1.500F}}},
    .luma_low  = { -1.200F, -0.500F, -0.500F,  0.000F,  0.000F, -0.300F,  0.000F,  0.000F,  0.000F,  0.000F},
    .luma_high = { -1.200F, -0.500F, -0.500F,  0.000F,  0.000F, -0.300F,  0.000F,  0.000F,  0.000F,  0.000F},
    .cb        = { -0.600F,  0.000F,  0.000F,  0.000F,  0.000F, -0.300F,  0.000F,  0.000F,  0.000F,  0.000F},
    .cr        = { -0.600F,  0.000F,  0.000F,  0.000F,  0.000F, -0.300F,  0.000F,  0.000F,  0.000F,  0.000F},
    .masking_drift =  0.000F,
    .cb_in_luma =  0.050F,
    .cr_in_luma =  0.050F,
    .subsampled_level =  0.000F,
    .sharpening =  0.700F,
    .full_chroma_price =  1.000F,
    .tolerance =  3.200F,
    .tolerance_power =  0.700F,
};
// clang-format on

}  // namespace

const Model& model_for(Tune tune) {
  return tune == Tune::visual ? visual_model : psnr_model;
}

}  // namespace jfif::tune
