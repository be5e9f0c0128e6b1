// The C API's structs as the C++ API's types, and back. Each of these throws on a bad argument.
#pragma once

#include <jfif/jfif.h>

#include <cstring>
#include <jfif/jfif.hpp>

struct jfif_cancellation : jfif::Cancellation {
  using Cancellation::Cancellation;
};

namespace jfif::c_api {

using Bytes = std::span<const std::uint8_t>;

inline void require(bool holds, const char* message) {
  if (!holds) throw Error(ErrorCode::invalid_argument, message);
}

/// The caller's struct in this release's shape. A shorter one gets defaults for what it lacks, and a longer
/// one must leave what this release does not know at zero.
template <class Options>
Options normalized(const Options* given) {
  Options options{};
  if (given == nullptr) return options;
  require(given->size >= sizeof given->size, "the options' size is not set; start from the _INIT macro");
  const Bytes bytes(reinterpret_cast<const std::uint8_t*>(given), given->size);
  const std::size_t known = std::min(bytes.size(), sizeof options);
  require(std::ranges::all_of(bytes.subspan(known), [](std::uint8_t byte) { return byte == 0; }),
          "an option needs a later release");
  std::memcpy(&options, given, known);
  return options;
}

/// Throws unless the caller has a struct to fill in.
template <class Struct>
void require_room(const Struct* destination) {
  require(destination != nullptr && destination->size >= sizeof destination->size,
          "a struct to fill in is null, or its size is not set");
}

/// Fills in as much as the caller's release knows.
template <class Struct>
void give(Struct whole, Struct* destination) {
  whole.size = destination->size;
  std::memcpy(destination, &whole, std::min(whole.size, sizeof whole));
}

unsigned threads_from(std::int32_t threads);
Bytes file_of(const std::uint8_t* file, std::size_t size);
MutableImageView view_of(const jfif_image* image);
YuvView view_of(const jfif_yuv* yuv);
MutablePlanes planes_of(const jfif_plane* planes);

DecodeOptions options_from(const jfif_decode_options* given);
EncodeOptions options_from(const jfif_encode_options* given);
TransformOptions options_from(const jfif_transform_options* given);
OptimizeOptions options_from(const jfif_optimize_options* given);
ReencodeOptions options_from(const jfif_reencode_options* given);

/// What these options decode such a file to.
PixelFormat format_for(const Header& header, const DecodeOptions& options);

jfif_header header_for(const Header& header);
jfif_image image_for(const MutableImageView& view);

}  // namespace jfif::c_api
