#pragma once

#include "image/row_source.hpp"

namespace jfif::cli {

/// What the caller will do with a JPEG file's attachments.
enum class AttachmentUse : std::uint8_t { none, naming, keeping };

/// `options.format` may ask for gray or RGB. With `follows_profile`, a gray file that has an RGB profile
/// gives RGB.
std::unique_ptr<RowSource> open_jpeg(InputFile& file, const DecodeOptions& options, bool follows_profile,
                                     AttachmentUse use);

/// All of a file, unless its header shows it to be over the limits.
std::vector<std::uint8_t> read_jpeg_within(InputFile& file, const Limits& limits);

}  // namespace jfif::cli
