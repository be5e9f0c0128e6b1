#pragma once

#include <jfif/extras/picture_writer.hpp>

namespace jfif::extras {

std::unique_ptr<PictureWriter> open_png_writer(Sink sink, const ImageView& shape, const Metadata& metadata,
                                               unsigned threads);

}  // namespace jfif::extras
