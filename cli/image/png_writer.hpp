#pragma once

#include "image/picture_writer.hpp"

namespace jfif::cli {

std::unique_ptr<PictureWriter> open_png_writer(Sink sink, const ImageView& shape, const Metadata& metadata,
                                               unsigned threads);

}  // namespace jfif::cli
