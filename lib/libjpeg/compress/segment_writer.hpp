// Writes segments and the library's scans to the client's destination.
#pragma once

#include <span>

#include "abi.hpp"

namespace jfif::libjpeg {

// These cannot suspend.
void write_now(Compress& info, std::span<const Byte> bytes);
/// SOI, and the JFIF or Adobe header.
void write_file_header(Compress& info);
/// A whole stream of the tables that have not been sent.
void write_tables(Compress& info);
void write_marker(Compress& info, int marker, const Byte* payload, unsigned size);
void write_marker_header(Compress& info, int marker, unsigned size);
void write_marker_byte(Compress& info, int byte);

/// Writes all that the library has coded, each part after its headers. Returns false if the destination
/// suspends.
bool deliver(Compress& info);

}  // namespace jfif::libjpeg
