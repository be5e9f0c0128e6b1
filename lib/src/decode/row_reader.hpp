#pragma once

#include "decode/row_decoder.hpp"

namespace jfif::codec {

/// The loops over a RowDecoder for callers who wait for their rows: from a whole file, or from a Source.
class RowReader {
 public:
  /// Both read as far as the header.
  RowReader(Bytes file, const DecodeOptions& options, Context& context);
  RowReader(Source source, const DecodeOptions& options, Context& context);

  [[nodiscard]] RowDecoder& decoder() { return decoder_; }

  void read_rows(const MutableImageView& rows);
  /// In place of read_rows(), each of these decodes the whole picture.
  Image read_image();
  YuvImage read_yuv_image();
  Image16 read16();
  std::vector<Image16> read_planes();

  Contents read_contents();

 private:
  void run_to(Event wanted);
  void require_unread() const;
  DeepOutput read_deep();
  /// Calls the source once, to get on with so many pixels.
  void refill(std::uint64_t pixels_wanted = 0);

  Context& context_;
  Source source_;
  RowDecoder decoder_;
  bool has_given_all_ = false;  // Not as rows.
  bool is_closed_ = false;
};

}  // namespace jfif::codec
