#pragma once

#include <jfif/thread_pool.hpp>

#include "colour/srgb_converter.hpp"
#include "formats/row_source.hpp"
#include "util/threads.hpp"

namespace jfif::extras {

/// What lies behind a Picture: it rounds, converts, blends, turns and crops the rows of a RowSource.
class PictureReader {
 public:
  using TakeRows = std::function<void(const ImageView&)>;

  PictureReader(Input& input, const ReadOptions& options);

  [[nodiscard]] const RowSource& source() const { return *source_; }
  [[nodiscard]] Size size() const {
    if (crop_) return {crop_->width, crop_->height};
    return orientation_ >= 5 ? Size{source_->height, source_->width} : Size{source_->width, source_->height};
  }
  [[nodiscard]] PixelFormat format() const { return format_; }

  // As in Picture.
  [[nodiscard]] int precision() const { return converter_ ? 8 : source_->precision; }
  Adapted take_contents(Change change);
  void read_bands(const TakeRows& take);
  Image read_all();
  Image16 read16();
  DecodedPlanes read_planes();
  /// Has `reencode` write the files.
  std::vector<Reencoded> encode(
      ReencodeOptions options,
      const std::function<std::vector<Reencoded>(PictureRows, const ReencodeOptions&)>& reencode);

 private:
  [[nodiscard]] const Metadata& metadata() const { return source_->contents.metadata; }
  /// Fills in what reading does to the picture.
  Change with_reading(Change change);
  void plan_crop();
  [[nodiscard]] bool shows_rows_as_stored() const { return orientation_ == 1 && !crop_; }
  void require_unread() const;
  void refuse_hdr() const;
  /// Gives the output's profile, if it has had to make one.
  std::optional<std::vector<std::uint8_t>> prepare_colours(bool is_gray);
  void apply_encoding(bool is_gray);
  void prepare_srgb();
  /// Returns whether it has made a profile for the output.
  bool adapt_profile(bool is_gray);
  void note_banding();
  void read_rows(std::span<std::uint8_t> rows);
  void read_source(std::span<std::uint8_t> rows);
  template <class Sample>
  void convert(std::span<Sample> from, std::span<std::uint8_t> to) const;
  void read_stored(const TakeRows& take);
  void read_blended(std::span<std::uint8_t> rows);

  ThreadPool own_pool_;
  DecodeOptions decoding_;  // With that pool, if the caller has none. One thread needs none.
  std::unique_ptr<RowSource> source_;
  std::array<std::uint8_t, 3> background_;
  bool to_srgb_;
  std::optional<SrgbConverter> converter_;  // Only one that changes pixels.
  std::vector<std::uint16_t> deep_row_;
  std::vector<std::uint8_t> rounded_;  // Each value of a deep sample, in 8 bits.
  PixelFormat format_;
  std::size_t rows_read_ = 0;
  int orientation_ = 1;            // That the source leaves to be undone.
  std::optional<Rectangle> crop_;  // Likewise, after that.
  bool is_srgb_prepared_ = false;
  bool saw_transparency_ = false;
};

}  // namespace jfif::extras
