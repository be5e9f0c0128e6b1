// libjpeg-turbo, with its defaults: accurate integer DCT and smooth upsampling. Errors are thrown.
#pragma once

#include "model/frame.hpp"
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
  bool scan_for_each_component = false;
  /// Let steps exceed 8 bits, as cjpeg does.
  bool wide_steps = false;
};

File encode(const ImageView& source, const Settings& settings);
/// The buffer must be large enough.
std::size_t encode_into(const ImageView& source, const Settings& settings, std::span<std::uint8_t> buffer);

enum class Warnings : std::uint8_t { are_errors, are_ignored };

/// To gray or RGB, as djpeg does.
Image decode(Bytes file, Warnings warnings = Warnings::are_errors, Scale scale = Scale::full);
void decode_into(Bytes file, const MutableImageView& destination, Scale scale = Scale::full);

/// What jpegtran does, through the library call that shares its code. Takes a rotation or a flip, not both.
File transform(Bytes file, const TransformOptions& options);

bool is_release_2_1();

Sampling luma_sampling(Subsampling subsampling);

}  // namespace jfif::oracle
