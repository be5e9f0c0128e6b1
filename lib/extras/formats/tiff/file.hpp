// The directories of TIFF and BigTIFF. They are read here and not by libtiff, so that the limits come before
// its allocations, and so that Exif's fields keep their bytes.
#pragma once

#include "formats/row_source.hpp"

namespace jfif::extras {

enum class TiffTag : std::uint16_t {
  subfile_type = 254,
  width = 256,
  height = 257,
  bits_per_sample = 258,
  compression = 259,
  photometric = 262,
  fill_order = 266,
  strip_offsets = 273,
  orientation = 274,
  samples_per_pixel = 277,
  rows_per_strip = 278,
  strip_sizes = 279,
  x_resolution = 282,
  y_resolution = 283,
  planar_configuration = 284,
  t4_options = 292,
  t6_options = 293,
  resolution_unit = 296,
  predictor = 317,
  colour_map = 320,
  tile_width = 322,
  tile_height = 323,
  tile_offsets = 324,
  tile_sizes = 325,
  subdirectories = 330,
  ink_set = 332,
  extra_samples = 338,
  sample_format = 339,
  jpeg_tables = 347,
  ycbcr_subsampling = 530,
  xmp = 700,
  cfa_pattern = 33422,
  iptc = 33723,
  exif_directory = 34665,
  icc_profile = 34675,
  gps_directory = 34853,
  maker_note = 37500,
  photoshop_layers = 37724,
  interoperability_directory = 40965,
  no_data_value = 42113,
  lerc_parameters = 50674,
  dng_version = 50706,
};

struct TiffField {
  TiffTag tag;
  std::uint16_t type = 0;
  std::uint64_t count = 0;
  /// Where its values are in the file, and their bytes in all.
  std::uint64_t offset = 0;
  std::uint64_t size = 0;
};

struct TiffDirectory {
  /// The first with this tag, or null.
  [[nodiscard]] const TiffField* find(TiffTag tag) const;

  std::uint64_t offset = 0;
  std::uint64_t next = 0;
  std::vector<TiffField> fields{};
};

class TiffFile {
 public:
  TiffFile(InputBuffer& input, const Limits& limits);

  [[nodiscard]] const InputBuffer& input() const { return input_; }
  [[nodiscard]] std::uint64_t size() const { return size_; }
  [[nodiscard]] std::endian order() const { return order_; }
  [[nodiscard]] std::uint64_t first_directory() const { return first_directory_; }
  [[nodiscard]] bool holds(std::uint64_t offset, std::uint64_t size) const {
    return offset <= size_ && size <= size_ - offset;
  }

  /// Nothing if it is not all in the file. Fields that are empty or of no known type are left out.
  [[nodiscard]] std::optional<TiffDirectory> directory_at(std::uint64_t offset) const;

  // These throw if the file ends too soon.
  [[nodiscard]] std::vector<std::uint8_t> bytes_at(std::uint64_t offset, std::uint64_t size) const;
  /// The first `most` whole numbers of a field, in which a fraction is two. None if it is absent.
  [[nodiscard]] std::vector<std::uint64_t> numbers(const TiffDirectory& directory, TiffTag tag,
                                                   std::uint64_t most) const;
  /// The first, and at most UINT32_MAX.
  [[nodiscard]] std::uint32_t number(const TiffDirectory& directory, TiffTag tag,
                                     std::uint32_t if_absent) const;

 private:
  [[nodiscard]] std::uint64_t number_in(Bytes bytes, std::size_t at, std::size_t size) const;

  const InputBuffer& input_;
  std::uint64_t size_;
  std::endian order_ = std::endian::little;
  std::size_t offset_size_ = 4;  // 8 in BigTIFF.
  std::uint64_t first_directory_ = 0;
};

}  // namespace jfif::extras
