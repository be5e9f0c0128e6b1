// What EncodeOptions come to, for one picture.
#pragma once

#include <jfif/decode.hpp>

#include "encode/frame_writer.hpp"
#include "model/block.hpp"
#include "model/frame.hpp"

namespace jfif::codec {

/// The picture that a file is to hold.
struct Shape {
  /// Throws unless a picture of this size and format can be encoded with these options.
  Shape(Size source, PixelFormat format, const EncodeOptions& options);

  [[nodiscard]] Frame frame() const { return frame(subsampling); }
  [[nodiscard]] Frame frame(Subsampling other) const;
  /// The pixels that there are to work on, before or after resizing.
  [[nodiscard]] std::uint64_t work(Size source) const {
    return std::max(std::uint64_t{source.width} * source.height, std::uint64_t{size.width} * size.height);
  }

  Size size;
  std::size_t components;
  Subsampling subsampling;
};

ColourSpace colour_space_of(const Frame& frame);

/// For each component, its table before it is scaled by the quality.
std::vector<QuantizationSteps> base_tables(const Frame& frame, const EncodeOptions& options);

std::vector<ZigzagSteps> scaled_tables(const Frame& frame, const EncodeOptions& options);

inline bool has_target(const EncodeOptions& options) {
  return options.target_size || options.target_psnr || options.target_ssimulacra2;
}

/// A score is asked for to get the smallest file that looks so good, which takes visual tuning.
inline Tune tuning_of(const EncodeOptions& options) {
  const bool is_open = options.tune == Tune::none && options.quantization_tables.empty();
  return is_open && options.target_ssimulacra2 ? Tune::visual : options.tune;
}

inline bool is_tuned(const EncodeOptions& options) {
  return options.tune != Tune::none || has_target(options);
}

inline Coding coding_for(const EncodeOptions& options) {
  return {.style = {.marker = options.progressive ? marker::sof2 : marker::sof0},
          .optimize = options.optimize || tuning_of(options) != Tune::none,
          .restart_interval = options.restart_interval};
}

}  // namespace jfif::codec
