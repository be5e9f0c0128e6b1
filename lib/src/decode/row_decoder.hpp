#pragma once

#include "decode/pixel_output.hpp"

namespace jfif::codec {

/// Decodes one file. Until the first row is asked for, it starts no threads and reads no scans.
class RowDecoder {
 public:
  RowDecoder(Input input, const DecodeOptions& options, Context& context);

  [[nodiscard]] Header header() const;
  [[nodiscard]] const DecodePlan& plan() const { return plan_; }
  [[nodiscard]] const std::vector<Warning>& warnings() const { return file_.warnings(); }

  void read_rows(const MutableImageView& rows);
  /// In place of read_rows(), each of these decodes the whole picture.
  void read_planes(const MutablePlanes& planes);
  Image read_image(std::optional<PixelFormat> wanted);
  YuvImage read_yuv_image();

  Contents read_contents();

 private:
  void begin();

  Context& context_;
  Execution execution_;
  FileReader file_;
  DecodePlan plan_;
  std::optional<PixelOutput> output_;
  std::uint32_t rows_left_;
  bool is_closed_ = false;
};

}  // namespace jfif::codec
