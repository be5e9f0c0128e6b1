// What the readers of all picture formats have in common. They throw std::runtime_error with the cause.
#pragma once

#include <jfif/extras/picture.hpp>
#include <memory>
#include <utility>

#include "colour/colour.hpp"
#include "formats/input_buffer.hpp"
#include "util/memory_limit.hpp"
#include "util/samples.hpp"

namespace jfif::extras {

/// A picture file, as rows of samples from the top.
class RowSource {
 public:
  RowSource() = default;
  RowSource(const RowSource&) = delete;
  RowSource& operator=(const RowSource&) = delete;
  virtual ~RowSource() = default;

  /// Fills the buffer with the next whole rows. With the last of them, it checks the rest of the file.
  virtual void read(std::span<std::uint8_t> rows) = 0;
  /// Only JPEG has these, in its place.
  virtual Image16 read16() { throw_only_jpeg(); }
  virtual DecodedPlanes read_planes() { throw_only_jpeg(); }

  [[nodiscard]] bool has_inks() const {
    return change && (change->from == ColourSpace::cmyk || change->from == ColourSpace::ycck);
  }
  [[nodiscard]] std::size_t row_size() const {
    return std::size_t{width} * channels * sample_size_for(max_sample);
  }
  /// Counts memory that is about to be allocated against the limit.
  void claim_memory(std::uint64_t bytes, const std::string& purpose, const Limits& limits) {
    require_memory(bytes_held += bytes, purpose, limits);
  }

  std::uint32_t width = 0;
  std::uint32_t height = 0;
  unsigned channels = 3;  // Gray, gray and alpha, RGB, or RGB and alpha.
  /// If it is over 255, samples take 16 bits, in this machine's order.
  std::uint16_t max_sample = 255;
  /// Of read16().
  int precision = 8;
  bool is_premultiplied = false;
  /// The memory that it holds.
  std::uint64_t bytes_held = 0;
  Contents contents;
  /// What the reader itself does to the stored picture, if it does anything: `size`, `turn`, `area`,
  /// `resized`. `from` is how the samples are stored.
  std::optional<Change> change;
  /// What the file says of its colours in place of a profile.
  std::optional<ColourEncoding> encoding;
  /// "PQ" or "HLG", if the samples are HDR.
  std::string_view hdr_curve;
  /// Complete with the last row.
  Remarks remarks;

 private:
  [[noreturn]] static void throw_only_jpeg() {
    throw Error(ErrorCode::unsupported, "only JPEG is read as planes");
  }
};

/// For formats that cannot be read from the top down.
class StoredRows final : public RowSource {
 public:
  void read(std::span<std::uint8_t> rows) override {
    std::ranges::copy(slice(samples, next_, rows.size()), rows.begin());
    next_ += rows.size();
  }

  std::vector<std::uint8_t> samples;

 private:
  std::size_t next_ = 0;
};

/// In whichever format it is.
std::unique_ptr<RowSource> open_source(Input& input, const ReadOptions& options);

std::unique_ptr<RowSource> open_jpeg(InputBuffer& file, const ReadOptions& options);
std::unique_ptr<RowSource> open_netpbm(InputBuffer& file, const Limits& limits);
std::unique_ptr<RowSource> open_png(InputBuffer& file, const Limits& limits);
std::unique_ptr<RowSource> open_bmp(InputBuffer& file, const Limits& limits);
std::unique_ptr<RowSource> open_gif(InputBuffer& file, const Limits& limits);
std::unique_ptr<RowSource> open_tga(InputBuffer& file, const Limits& limits);
std::unique_ptr<RowSource> open_tiff(InputBuffer& file, const Limits& limits);
std::unique_ptr<RowSource> open_webp(InputBuffer& file, const Limits& limits);
/// HEIC and AVIF.
std::unique_ptr<RowSource> open_heif(InputBuffer& file, const Limits& limits);

/// Takes the profile from a CMYK picture, as it will not describe the output. Null if there is none to use.
std::unique_ptr<CmykConverter> take_cmyk_profile(RowSource& picture);

/// The Exif orientation, or 1.
inline int orientation_of(const Metadata& metadata) {
  return summarize_exif(metadata.exif).value_or(ExifSummary{}).orientation;
}

[[noreturn]] inline void throw_truncated() {
  throw std::runtime_error("the file is cut off");
}

[[noreturn]] inline void throw_corrupt_file(std::string_view format, std::string_view cause) {
  throw std::runtime_error("the " + std::string(format) + " file is corrupt: " + std::string(cause));
}

/// `converter` is a command that writes the picture in FILE to standard output in a format that is read.
[[noreturn]] inline void throw_unsupported(std::string_view kind, std::string_view converter) {
  throw std::runtime_error(std::string(kind) + " is not supported; convert it on the way: " +
                           std::string(converter) + " | jfif encode - -o OUT.jpg");
}

/// Rows are allocated on the word of a header, so their length has a bound of its own.
constexpr std::uint64_t longest_side = 1 << 20;
constexpr std::uint64_t best_deflate_ratio = 1032;

/// How many pixels a file may leave blank or repeat: under a second's work, and as many as a Deflate file
/// of its size could hold.
inline std::uint64_t most_pixels_without_data(std::uint64_t file_size) {
  return 64'000'000 + best_deflate_ratio / 3 * file_size;
}

/// Throws unless the picture has pixels, and no more than the limit.
void require_size(std::uint64_t width, std::uint64_t height, const Limits& limits);

/// Throws if a file is too short to hold a picture of many pixels, at the format's best compression.
void require_plausible(std::uint64_t width, std::uint64_t height, std::uint64_t file_size,
                       std::uint64_t most_pixels_in_byte);
[[noreturn]] void throw_implausible(std::uint64_t width, std::uint64_t height, const std::string& sign = "");

/// PNG and BMP count pixels in a metre.
Density density_from_metric(std::uint32_t x, std::uint32_t y);
std::uint32_t pixels_in_metre(std::uint16_t density, DensityUnit unit);

}  // namespace jfif::extras
