// Decoding to YUV.
#pragma once

#include "decode/decode_plan.hpp"
#include "decode/file_reader.hpp"

namespace jfif::codec {

/// As Header::plane_sizes.
std::array<Size, 3> plane_sizes(const FileReader& file, const DecodePlan& plan);

/// Throws unless the file has planes, and the plan can be carried out on them.
void require_planes(const FileReader& file, const DecodePlan& plan);
void require_unturned(const DecodePlan& plan);

void read_planes(FileReader& file, const DecodePlan& plan, const MutablePlanes& destination,
                 Context& context);

}  // namespace jfif::codec
