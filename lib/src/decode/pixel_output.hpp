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
  PixelOutput(FileReader& file, const dsp::PlaneLayout& layout, const DecodePlan& plan, PixelFormat format,
              MemoryBudget& budget, Context& context);

  /// Returns how many rows it has filled: fewer if the file needs more input. A picture that is turned has
  /// none until all has come, and one who asks for the whole of it must ask again with the same view.
  std::uint32_t read(const MutableImageView& rows);

 private:
  /// The next rows before they are turned.
  std::uint32_t read_stored(const MutableImageView& rows, bool keeps_format);
  /// Returns whether the picture is complete.
  bool read_turned(const MutableImageView& whole);

  MemoryBudget& budget_;
  const DecodePlan& plan_;
  PixelFormat format_;
  Workspace& workspace_;
  dsp::BlocksToPlanes planes_;
  dsp::PlanesToPixels pixels_;
  std::optional<dsp::Resampler> resampler_;
  std::optional<Band> to_resample_;
  std::optional<Band> to_turn_;
  RowRange in_band_;             // The stored rows that it holds.
  std::optional<Image> turned_;  // For a caller who takes a turned picture in parts.
  std::uint32_t next_row_ = 0;
};

}  // namespace jfif::codec
