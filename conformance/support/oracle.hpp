// libjpeg-turbo, with its defaults: accurate integer DCT and smooth upsampling. Errors are thrown.
#pragma once

#include "model/subsampling.hpp"
#include "support/pictures.hpp"

namespace jfif::oracle {

using test::File;

struct Settings {
  int quality = 85;
  /// For each component. The ones left out are 1x1.
  std::vector<Sampling> sampling{{2, 2}};
  bool optimize = false;
  bool progressive = false;
  unsigned restart_interval = 0;
  /// Store RGB as it is. All three components then share their Huffman tables.
  bool keep_rgb = false;
  /// Store CMYK as YCCK.
  bool ycck = false;
  bool scan_for_each_component = false;
  /// Let steps exceed 8 bits, as cjpeg does.
  bool wide_steps = false;
  bool arithmetic = false;
};

File encode(const ImageView& source, const Settings& settings);
/// The buffer must be large enough.
std::size_t encode_into(const ImageView& source, const Settings& settings, std::span<std::uint8_t> buffer);

enum class Warnings : std::uint8_t { are_errors, are_ignored };

/// To gray or RGB, as djpeg does.
Image decode(Bytes file, Warnings warnings = Warnings::are_errors, Scale scale = Scale::full);
void decode_into(Bytes file, const MutableImageView& destination, Scale scale = Scale::full);
/// With a call for each row, as most programs do.
void decode_each_row(Bytes file, const MutableImageView& destination);

/// The samples of a CMYK or YCCK file, as it stores CMYK.
Image decode_cmyk(Bytes file);

/// With jpeg_crop_scanline() and jpeg_skip_scanlines(). The rows may start up to an MCU to the left of the
/// area, so the destination must be so much wider.
void decode_region(Bytes file, const Rectangle& area, const MutableImageView& destination);

/// TurboJPEG's planes. It pads the sides of luma to whole chroma samples.
void decode_yuv_into(Bytes file, const MutablePlanes& planes, Size size);
std::size_t encode_yuv_into(const YuvView& source, int quality, std::span<std::uint8_t> buffer);

/// With jpeg_read_coefficients(). Without `copies` the blocks stay in its arrays, so that only reading is
/// timed.
std::vector<Coefficients::Component> read_coefficients(Bytes file, bool copies = true);

/// What jpegtran does, through the library call that shares its code. Takes a rotation or a flip, not both.
File transform(Bytes file, const TransformOptions& options);

bool is_release_2_1();

}  // namespace jfif::oracle
