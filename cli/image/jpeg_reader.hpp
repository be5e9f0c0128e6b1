#pragma once

#include "image/row_source.hpp"

namespace jfif::cli {

/// `options.format` may ask for gray or RGB. With `follows_profile`, a gray file that has an RGB profile
/// gives RGB.
std::unique_ptr<RowSource> open_jpeg(InputFile& file, const DecodeOptions& options, bool follows_profile);

}  // namespace jfif::cli
