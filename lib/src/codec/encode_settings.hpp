// What EncodeOptions come to, for one picture.
#pragma once

#include <jfif/decode.hpp>

#include "model/block.hpp"
#include "model/frame.hpp"

namespace jfif::codec {

/// Throws unless a picture of this shape can be encoded with these options. The pixels are not looked at.
void require_encodable(const ImageView& shape, const EncodeOptions& options);

/// `automatic` gives 4:2:0.
Frame frame_for(const ImageView& shape, bool gray, Subsampling subsampling);

ColourSpace colour_space_of(const Frame& frame);

/// For each component, its table before it is scaled by the quality.
std::vector<QuantizationSteps> base_tables(const Frame& frame, const EncodeOptions& options);

std::vector<ZigzagSteps> scaled_tables(const Frame& frame, const EncodeOptions& options);

inline bool has_target(const EncodeOptions& options) {
  return options.target_size || options.target_psnr;
}

}  // namespace jfif::codec
