#include <jfif/extras/picture_writer.hpp>

#include <jfif/jfif.hpp>

#include "formats/row_sink.hpp"
#include "formats/row_source.hpp"

namespace jfif::extras {
namespace {

std::string netpbm_header(Size size, std::size_t channels, unsigned largest) {
  using std::to_string;
  if (channels == 1 || channels == 3) {
    return (channels == 1 ? "P5\n" : "P6\n") + to_string(size.width) + " " + to_string(size.height) + "\n" +
           to_string(largest) + "\n";
  }
  return "P7\nWIDTH " + to_string(size.width) + "\nHEIGHT " + to_string(size.height) + "\nDEPTH " +
         to_string(channels) + "\nMAXVAL " + to_string(largest) + "\nENDHDR\n";
}

bool is_side(std::uint32_t length) {
  return length >= 1 && length <= longest_side;
}

class NetpbmWriter final : public RowSink {
 public:
  NetpbmWriter(Sink sink, const ImageView& shape) : RowSink(shape), sink_(std::move(sink)) {
    sink_(bytes_of(netpbm_header({shape.width, shape.height}, bytes_per_pixel(shape.format), 255)));
  }

  void write(const ImageView& rows) override {
    if (rows.stride == std::ssize(rows.row(0))) return sink_({rows.data, rows.row(0).size() * rows.height});
    for (std::uint32_t y = 0; y < rows.height; ++y) sink_(rows.row(y));
  }

 private:
  Sink sink_;
};

/// Stored from the top down, which is less usual but lets it stream.
class BmpWriter final : public RowSink {
 public:
  BmpWriter(Sink sink, const ImageView& shape, const Metadata& metadata)
      : RowSink(shape),
        sink_(std::move(sink)),
        row_((shape.width * bytes_per_pixel(shape.format) + 3) / 4 * 4),
        profile_(metadata.icc_profile) {
    const Density density = metadata.density;
    const std::uint64_t header_size = profile_.empty() ? 40 : 124;  // Only version 5 has a profile.
    const std::uint64_t colours = shape.format == PixelFormat::gray ? 256 : 0;
    const std::uint64_t data_at = 14 + header_size + 4 * colours;
    const std::uint64_t data_size = std::uint64_t{row_.size()} * shape.height;
    const std::uint64_t size = data_at + data_size + profile_.size();
    if (size > UINT32_MAX) {
      throw std::runtime_error("the picture is too large for BMP, which ends at 4 GiB");
    }
    std::string header = "BM";
    const auto put = [&](std::initializer_list<std::uint64_t> words) {
      for (const std::uint64_t word : words) {
        for (const int shift : {0, 8, 16, 24}) header += static_cast<char>(word >> shift);
      }
    };
    const std::uint64_t planes_and_bits = 1 | 8 * bytes_per_pixel(shape.format) << 16;
    put({size, 0, data_at, header_size, shape.width, 0 - std::uint64_t{shape.height}, planes_and_bits, 0,
         data_size, pixels_in_metre(density.x, density.unit), pixels_in_metre(density.y, density.unit),
         colours, 0});
    if (!profile_.empty()) {
      constexpr std::uint64_t perceptual = 4;
      header.append(16, '\0').append("DEBM").append(48, '\0');  // No masks; embedded; no calibration.
      put({perceptual, data_at + data_size - 14, profile_.size(), 0});
    }
    for (std::uint64_t level = 0; level < colours; ++level) put({level * 0x010101});
    sink_(bytes_of(header));
  }

  void write(const ImageView& rows) override {
    for (std::uint32_t y = 0; y < rows.height; ++y) {
      std::ranges::copy(rows.row(y), row_.begin());
      for (std::size_t x = 0; rows.format == PixelFormat::rgb && x < rows.width; ++x) {
        std::swap(row_[3 * x], row_[3 * x + 2]);
      }
      sink_(row_);
    }
    if (rest.height == 0) sink_(profile_);
  }

 private:
  Sink sink_;
  std::vector<std::uint8_t> row_;
  std::vector<std::uint8_t> profile_;
};

}  // namespace

PictureWriter::PictureWriter(Sink sink, Format format, Size size, PixelFormat pixels,
                             const Metadata& metadata, unsigned threads, ThreadPool* pool) {
  if (!is_side(size.width) || !is_side(size.height) ||
      (pixels != PixelFormat::gray && pixels != PixelFormat::rgb)) {
    throw Error(ErrorCode::invalid_argument,
                "a picture to write must be gray or RGB, with sides of 1 to " + std::to_string(longest_side));
  }
  const ImageView shape{.width = size.width, .height = size.height, .format = pixels};
  if (format == Format::png) {
    writer_ = open_png_writer(std::move(sink), shape, metadata, threads, pool);
  } else if (format == Format::bmp) {
    writer_ = std::make_unique<BmpWriter>(std::move(sink), shape, metadata);
  } else if (format == Format::netpbm) {
    writer_ = std::make_unique<NetpbmWriter>(std::move(sink), shape);
  } else {
    throw Error(ErrorCode::invalid_argument,
                "a PictureWriter does not write " + std::string(format_name(format)));
  }
}

PictureWriter::PictureWriter(PictureWriter&&) noexcept = default;
PictureWriter& PictureWriter::operator=(PictureWriter&&) noexcept = default;
PictureWriter::~PictureWriter() = default;

void PictureWriter::write_rows(const ImageView& rows) {
  if (rows.height == 0) return;
  ImageView& rest = writer_->rest;
  if (rows.data == nullptr || rows.width != rest.width || rows.format != rest.format ||
      rows.height > rest.height || (rows.height > 1 && std::abs(rows.stride) < std::ssize(rows.row(0)))) {
    throw Error(ErrorCode::invalid_argument, "the rows do not fit what is left of the picture");
  }
  rest.height -= rows.height;
  writer_->write(rows);
}

void write_picture16(const Sink& sink, const Image16& picture, int precision, Format format,
                     const Metadata& metadata) {
  if (precision < 1 || precision > 16 || !is_side(picture.width) || !is_side(picture.height) ||
      picture.channels == 0 ||
      picture.samples.size() != std::uint64_t{picture.width} * picture.height * picture.channels ||
      std::ranges::max(picture.samples) >> precision != 0) {
    throw Error(ErrorCode::invalid_argument, "the samples do not fit the picture's size or their precision");
  }
  const auto largest = static_cast<std::uint16_t>((1 << precision) - 1);
  const bool is_png = format == Format::png && (picture.channels == 1 || picture.channels == 3);
  if (!is_png && format != Format::netpbm) {
    throw Error(ErrorCode::unsupported,
                std::to_string(picture.channels) + " channels of " + std::to_string(precision) +
                    " bits are not written as " + std::string(format_name(format)),
                0, picture.channels == 1 || picture.channels == 3 ? "" : "unknown-colours");
  }
  const ImageView shape{.width = picture.width,
                        .height = picture.height,
                        .format = picture.channels == 1 ? PixelFormat::gray : PixelFormat::rgb};
  const std::unique_ptr<RowSink> png =
      is_png ? open_png_writer(sink, shape, metadata, 1, nullptr, precision) : nullptr;
  if (!png) sink(bytes_of(netpbm_header({picture.width, picture.height}, picture.channels, largest)));

  std::vector<std::uint16_t> written(largest + 1U);
  for (std::uint32_t sample = 0; sample <= largest; ++sample) {
    written[sample] = static_cast<std::uint16_t>(png ? rescaled(sample, largest, UINT16_MAX) : sample);
  }
  const std::size_t sample_size = png ? 2 : sample_size_for(largest);
  std::vector<std::uint8_t> row(picture.row_size() * sample_size);
  for (std::uint32_t y = 0; y < picture.height; ++y) {
    auto out = row.begin();
    for (const std::uint16_t sample : picture.row(y)) {
      if (sample_size == 2) *out++ = static_cast<std::uint8_t>(written[sample] >> 8);
      *out++ = static_cast<std::uint8_t>(written[sample]);
    }
    if (png) --png->rest.height;
    png ? png->write({row.data(), static_cast<std::uint32_t>(row.size()), 1, 0, PixelFormat::gray})
        : sink(row);
  }
}

std::string what_is_left_out(Format format, const Metadata& metadata) {
  std::string names;
  const auto name_if = [&](bool is_left_out, const char* name) {
    if (is_left_out) names.append(names.empty() ? "" : ", ").append(name);
  };
  name_if(format == Format::netpbm && !metadata.icc_profile.empty(), "the ICC profile");
  name_if(format == Format::netpbm && metadata.density.unit != DensityUnit::none, "the density");
  name_if(format != Format::png && metadata.density.unit == DensityUnit::none &&
              metadata.density.x != metadata.density.y,
          "the pixels' shape");
  name_if(format != Format::png && !metadata.exif.empty(), "Exif");
  name_if(format != Format::png && !metadata.xmp.empty(), "XMP");
  name_if(!metadata.comments.empty(), "comments");
  name_if(!metadata.jfif_thumbnail.empty(), "the JFIF thumbnail");
  name_if(!metadata.other_segments.empty(), "other application segments");
  return names;
}

std::vector<std::uint8_t> write_picture(const ImageView& picture, Format format, const Metadata& metadata) {
  std::vector<std::uint8_t> file;
  const auto append = [&file](Bytes bytes) { file.insert(file.end(), bytes.begin(), bytes.end()); };
  PictureWriter(append, format, {picture.width, picture.height}, picture.format, metadata)
      .write_rows(picture);
  return file;
}

}  // namespace jfif::extras
