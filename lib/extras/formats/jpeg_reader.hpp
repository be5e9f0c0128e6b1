#pragma once

#include "formats/row_source.hpp"

namespace jfif::extras {

/// What the caller will do with a JPEG file's attachments.
enum class AttachmentUse : std::uint8_t { none, naming, keeping };

/// `options.format` may ask for gray or RGB. With `follows_profile`, a gray file that has an RGB profile
/// gives RGB.
std::unique_ptr<RowSource> open_jpeg(InputBuffer& file, const DecodeOptions& options, bool follows_profile,
                                     AttachmentUse use);

}  // namespace jfif::extras
