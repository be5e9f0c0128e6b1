// conformance/fit/fit.py rewrites the numbers in this file. docs/compression.md says on what.
#include "tune/model.hpp"

namespace jfif::tune {
namespace {

// clang-format off
// Squared error knows no masking and no frequencies. Chroma's shares in luma follow from T.871's matrix.
constexpr Model psnr_model{
    .planes = {{
        {  0.000F,  0.000F,  0.000F,  0.000F,  0.000F,  0.000F,  0.000F,  1.592F, -0.174F,  1.441F},
        { -0.086F,  0.259F,  0.000F,  0.000F,  0.000F,  0.000F,  0.000F,  1.611F, -0.054F,  1.485F},
        { -0.214F,  0.137F,  0.000F,  0.000F,  0.000F,  0.000F,  0.000F,  1.581F, -0.139F,  1.378F}}},
    .luma_low  = {  0.000F,  0.000F,  0.000F,  0.000F,  0.000F,  0.000F,  0.000F,  0.000F,  0.000F,  0.000F},
    .luma_high = {  0.000F,  0.000F,  0.000F,  0.000F,  0.000F,  0.000F,  0.000F,  0.000F,  0.000F,  0.000F},
    .cb        = {  0.000F,  0.000F,  0.000F,  0.000F,  0.000F,  0.000F,  0.000F,  0.000F,  0.000F,  0.000F},
    .cr        = {  0.000F,  0.000F,  0.000F,  0.000F,  0.000F,  0.000F,  0.000F,  0.000F,  0.000F,  0.000F},
    .masking_drift =  0.000F,
    .cb_in_luma =  0.476F,
    .cr_in_luma =  0.229F,
    .subsampled_level = -0.107F,
    .sharpening =  0.982F,
    .full_chroma_price =  0.595F,
    .tolerance =  3.260F,
    .tolerance_power =  0.570F,
};

constexpr Model visual_model{
    .planes = {{
        {  2.000F, -1.580F, -0.253F,  0.019F, -0.440F,  0.000F, -0.605F,  1.238F,  0.445F,  1.319F},
        {  0.444F, -9.583F,  1.045F,  0.461F,  0.314F, -0.338F, -1.460F,  1.237F, -0.956F,  1.597F},
        {  0.635F, -4.397F,  1.716F, -0.516F, -0.259F, -0.717F,  0.740F,  0.987F,  0.828F,  0.877F}}},
    .luma_low  = { -0.307F, -0.270F, -0.284F, -0.476F, -0.944F,  0.543F,  0.432F,  0.323F, -0.597F, -0.211F},
    .luma_high = { -1.173F, -0.122F, -0.292F, -1.826F,  0.647F, -0.654F,  0.240F, -0.147F,  0.417F,  0.258F},
    .cb        = { -0.579F,  0.080F,  0.411F,  0.185F,  0.431F,  0.997F, -1.336F,  0.020F, -0.262F,  0.080F},
    .cr        = { -0.138F,  0.091F, -0.428F, -0.108F, -0.353F, -0.426F, -0.086F,  0.150F,  0.366F,  0.497F},
    .masking_drift = -0.169F,
    .cb_in_luma =  0.000F,
    .cr_in_luma =  0.000F,
    .subsampled_level = -0.838F,
    .sharpening =  1.075F,
    .full_chroma_price = -1.749F,
    .tolerance =  3.140F,
    .tolerance_power =  0.516F,
};
// clang-format on

}  // namespace

const Model& model_for(Tune tune) {
  return tune == Tune::visual ? visual_model : psnr_model;
}

}  // namespace jfif::tune
