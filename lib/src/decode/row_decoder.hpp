#pragma once

#include "decode/deep_output.hpp"
#include "decode/pixel_output.hpp"

namespace jfif::codec {

/// Carries FileReader's state machine on to rows of pixels. Until the first row is asked for, it starts no
/// threads and reads no scans.
class RowDecoder {
 public:
  RowDecoder(Input input, const DecodeOptions& options, Context& context);

  /// Takes one step. From the header until the last row, `room` is where the next rows go, and must have one.
  /// A picture that is turned may fill all of it before any row counts as written.
  Event next(const MutableImageView& room = {});

  [[nodiscard]] FileReader& file() { return file_; }
  [[nodiscard]] const std::vector<Warning>& warnings() const { return file_.warnings(); }
  /// How many have been written.
  [[nodiscard]] std::uint32_t rows() const { return rows_; }

  // The rest is valid after Event::header.
  [[nodiscard]] Header header() const;
  [[nodiscard]] const DecodePlan& plan() const { return *plan_; }
  /// Throws unless the file can give this format.
  void require_format(PixelFormat format) const;
  /// For one who will hold the whole picture: claims its memory, and returns its format.
  PixelFormat claim_picture();
  /// Between the scans of a file that has several: the whole picture as they have made it.
  void draw_so_far(const MutableImageView& picture);
  /// In place of next(), for a whole file.
  void read_planes(const MutablePlanes& planes);
  /// In place of next(): has the file keep its scans. When it has ended, deep_output() gives the picture.
  void keep_all();
  [[nodiscard]] DeepOutput deep_output() { return {file_, *plan_, file_.budget(), context_}; }
  /// What the options ask for. Unknown colours have none.
  [[nodiscard]] std::optional<PixelFormat> format() const;

 private:
  void start_threads();
  Event next_deep(const MutableImageView& room);

  Context& context_;
  DecodeOptions options_;
  FileReader file_;
  std::optional<DecodePlan> plan_;
  std::optional<dsp::PlaneLayout> layout_;
  std::optional<PixelOutput> output_;
  std::unique_ptr<DeepOutput> deep_output_;
  bool keeps_all_ = false;
  std::uint32_t rows_ = 0;
};

}  // namespace jfif::codec
