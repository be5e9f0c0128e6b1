#pragma once

#include "decode/decode_plan.hpp"
#include "decode/file_reader.hpp"
#include "dsp/deep/deep_channels.hpp"

namespace jfif::codec {

/// What PixelOutput does, for the files that the 8-bit kernels cannot take: plainly, and from whole planes.
class DeepOutput {
 public:
  /// The file has kept its scans. The picture is what those so far have made.
  DeepOutput(FileReader& file, const DecodePlan& plan, MemoryBudget& budget, Context& context);

  /// Fills `rows` with the next rows, scaled to 8 bits.
  void read(const MutableImageView& rows);

  // Each of these gives the whole picture, and may take the file's samples for it.
  /// Unknown colours have no format.
  Image16 read16(std::optional<PixelFormat> format) &&;
  std::vector<Image16> read_planes() &&;

 private:
  /// Calls take(y, channels, worker) for rows of the output.
  template <class Take>
  void for_each_row(std::size_t channels, RowRange rows, Take take);
  void reshape_channels(std::size_t count);
  /// Scales, crops, resizes and turns a plane with these sampling factors.
  Image16 reshaped(Image16 plane, Sampling sampling);
  [[nodiscard]] bool keeps_shape() const;

  const DecodePlan& plan_;
  MemoryBudget& budget_;
  Context& context_;
  std::vector<Image16> transformed_;
  std::span<Image16> planes_;  // Those, or the samples of a lossless file.
  dsp::DeepChannels::Source source_;
  std::vector<Image16> reshaped_;  // A plane for each channel that was last asked for.
  std::uint32_t next_row_ = 0;
};

/// Scales samples to 8 bits, to the nearest.
void narrow(const std::uint16_t* samples, unsigned precision, std::span<std::uint8_t> bytes);

}  // namespace jfif::codec
