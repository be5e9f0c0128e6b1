// The two things that need all of a client's rows first: tuning and smoothing.
#pragma once

#include <jfif/encode.hpp>

#include "abi.hpp"

namespace jfif::libjpeg {

/// What JFIF_TUNE comes to, for a client that starts a whole file of rows. Nothing if it has asked for more
/// than a quality, a usual sampling, restarts and a progression.
std::optional<EncodeOptions> tuning_for(Compress& info);

/// All of a tuned file from its tables to its last scan. It calls nothing back.
std::vector<Byte> tuned_frame(const ImageView& picture, const EncodeOptions& options);

/// Gives each of a sample's eight neighbours a weight of `factor` in 1024.
std::vector<Byte> smoothed(const ImageView& picture, int factor);

}  // namespace jfif::libjpeg
