#pragma once

#include "decode/decode_plan.hpp"
#include "decode/file_reader.hpp"
#include "dsp/planes_to_pixels.hpp"
#include "dsp/resampler.hpp"

namespace jfif::codec {

/// Takes a file's blocks through planes, pixels, resampling and turning, as far as the plan has those.
class PixelOutput {
 public:
  /// `format` is that of the first rows, and of all if the plan resamples or turns.
  PixelOutput(FileReader& file, const DecodePlan& plan, PixelFormat format, Context& context);

  void read(const MutableImageView& rows);

 private:
  /// The next rows before they are turned.
  void read_stored(const MutableImageView& rows, bool keeps_format);
  void read_turned(const MutableImageView& whole);

  FileReader& file_;
  const DecodePlan& plan_;
  PixelFormat format_;
  Workspace& workspace_;
  dsp::BlocksToPlanes planes_;
  dsp::PlanesToPixels pixels_;
  std::optional<dsp::Resampler> resampler_;
  std::optional<Band> to_resample_;
  std::optional<Image> turned_;  // For a caller who takes a turned picture in parts.
  std::uint32_t next_row_ = 0;
};

}  // namespace jfif::codec
