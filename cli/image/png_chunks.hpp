// Metadata in PNG's chunks. libpng is kept away from them: it drops profiles that it dislikes, and it reads
// the chunks after the pixels too late for a JPEG header.
#pragma once

#include <jfif/decode.hpp>

#include "common/bytes.hpp"

namespace jfif::cli {

/// Throws if the file is cut off or any checksum is wrong.
Metadata read_png_metadata(Bytes file, const Limits& limits, std::vector<std::string>& notes);

struct PngChunk {
  std::string type;
  std::vector<std::uint8_t> data;
};

std::vector<PngChunk> png_chunks_for(const Metadata& metadata);

}  // namespace jfif::cli
