// The sources and destinations that libjpeg comes with.
#pragma once

#include <cstdio>

#include "abi.hpp"

namespace jfif::libjpeg {

void read_from_file(Decompress& info, std::FILE* file);
void read_from_memory(Decompress& info, const Byte* bytes, unsigned long size);
void write_to_file(Compress& info, std::FILE* file);
/// A buffer that is missing or too short is replaced with one from malloc, which the client frees.
void write_to_memory(Compress& info, Byte** buffer, unsigned long* size);

}  // namespace jfif::libjpeg
