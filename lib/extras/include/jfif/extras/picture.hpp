#pragma once

#include <jfif/contents.hpp>

#include "colour/srgb_converter.hpp"
#include "formats/jpeg_reader.hpp"
#include "util/relay.hpp"

namespace jfif::extras {

using Colour = std::array<std::uint8_t, 3>;

struct ReadOptions {
  /// `format` may ask for gray or RGB. The limits, `threads` and `orient` apply to every format, and the rest
  /// only to JPEG.
  DecodeOptions decoding{};
  Colour background{255, 255, 255};
  /// Give RGB for a gray JPEG that has an RGB profile, since PNG allows no such pair.
  bool follows_profile = false;
  AttachmentUse attachment_use = AttachmentUse::none;
  /// Convert the pixels through the profile, or whatever stands for one.
  bool to_srgb = false;
};

/// A picture in any format that is read, as gray or RGB rows with transparency blended away.
class Picture {
 public:
  Picture(Input& file, const ReadOptions& options);

  [[nodiscard]] std::uint32_t width() const { return is_sideways() ? source_->height : source_->width; }
  [[nodiscard]] std::uint32_t height() const { return is_sideways() ? source_->width : source_->height; }
  [[nodiscard]] PixelFormat format() const { return format_; }
  /// The Exif orientation that reading undoes.
  [[nodiscard]] int orientation() const { return source_->change ? source_->change->turn.value_or(1) : 1; }
  [[nodiscard]] const Metadata& metadata() const { return source_->contents.metadata; }
  [[nodiscard]] std::uint64_t bytes_held() const { return source_->bytes_held; }

  /// The metadata and attachments for an output, with a profile that suits it. It fills in what `change`
  /// says of the input and of what reading does to it. Throws for HDR. After it, metadata() is empty.
  Adapted take_contents(Change change);

  /// Calls take(rows) with band after band. For a large picture, another thread does that.
  void read_bands(const Relay::Take& take);
  Image read_all();

  /// Complete once the picture has been read.
  [[nodiscard]] const Remarks& remarks() const { return source_->remarks; }

 private:
  [[nodiscard]] bool is_sideways() const { return orientation_ >= 5; }
  void apply_encoding(bool is_gray);
  void prepare_srgb();
  /// Returns whether it has made a profile for the output.
  bool suit_profile(const Change& change);
  void note_banding();
  void read_source(std::span<std::uint8_t> rows);
  template <class Sample>
  void convert(std::span<Sample> from, std::span<std::uint8_t> to) const;
  void read_stored(const Relay::Take& take);
  void read_blended(std::span<std::uint8_t> rows);

  std::unique_ptr<RowSource> source_;
  Limits limits_;
  unsigned threads_;
  Colour background_;
  bool to_srgb_;
  std::optional<SrgbConverter> converter_;  // Only one that changes pixels.
  std::vector<std::uint16_t> deep_row_;
  std::vector<std::uint8_t> rounded_;  // Each value of a deep sample, in 8 bits.
  PixelFormat format_;
  int orientation_ = 1;  // That the source leaves to be undone.
  bool saw_transparency_ = false;
};

}  // namespace jfif::extras
