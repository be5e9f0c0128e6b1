// Metadata in PNG's chunks. libpng is kept away from them: it drops profiles that it dislikes, and it reads
// the chunks after the pixels too late for a JPEG header.
#pragma once

#include "formats/row_source.hpp"

namespace jfif::extras {

/// Fills in the picture's metadata and colours. Throws if a chunk that the pixels need is cut off or corrupt.
void read_png_chunks(Bytes file, const Limits& limits, RowSource& picture);

struct PngChunk {
  std::string type;
  std::vector<std::uint8_t> data;
};

std::vector<PngChunk> png_chunks_for(const Metadata& metadata);

}  // namespace jfif::extras
