// Making, resetting and freeing the two structs.
#pragma once

#include "abi.hpp"

namespace jfif::libjpeg {

void create_compress(Compress& info, int version, std::size_t size);
void create_decompress(Decompress& info, int version, std::size_t size);

/// Drops the picture and keeps the tables.
void abandon(Common& info);
void destroy(Common& info);

}  // namespace jfif::libjpeg
