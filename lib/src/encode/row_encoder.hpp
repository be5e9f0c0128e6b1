#pragma once

#include "dsp/resampler.hpp"
#include "encode/original.hpp"
#include "encode/plain_encoder.hpp"
#include "encode/row_gatherer.hpp"

namespace jfif::codec {

/// Encodes a picture that is all there, with the plain or the tuned encoder as the options say.
void encode_whole(const Original& original, const EncodeOptions& options, const Sink& sink, Context& context);

/// Encodes rows of pixels as they come, and resizes them on the way. The options must outlive it.
class RowEncoder {
 public:
  RowEncoder(Size source, PixelFormat format, const EncodeOptions& options, Sink sink, Context& context);
  RowEncoder(const RowEncoder&) = delete;
  RowEncoder& operator=(const RowEncoder&) = delete;
  ~RowEncoder() = default;

  [[nodiscard]] const Shape& shape() const { return shape_; }

  void write(const ImageView& rows);
  void finish();

 private:
  void resize(const ImageView& rows);
  void encode(const ImageView& rows);

  Size source_;
  PixelFormat format_;
  const EncodeOptions& options_;
  Sink sink_;  // Unless the plain encoder has it.
  Context& context_;
  Shape shape_;
  dsp::PixelsToPlanes planes_;
  std::optional<PlainEncoder> plain_;  // Unless the whole picture must be seen first.
  std::optional<RowGatherer> to_encode_;

  // These three only for a new size.
  std::optional<RowGatherer> to_resize_;
  std::optional<dsp::Resampler> resampler_;
  std::optional<Band> resized_;

  std::uint32_t rows_left_;
  bool is_finished_ = false;
};

}  // namespace jfif::codec
