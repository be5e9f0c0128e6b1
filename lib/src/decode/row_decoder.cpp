#include "decode/row_decoder.hpp"

#include "context/arguments.hpp"
#include "decode/plane_output.hpp"
#include "model/subsampling.hpp"

namespace jfif::codec {

RowDecoder::RowDecoder(Input input, const DecodeOptions& options, Context& context)
    : context_(context),
      execution_(Execution::of(options)),
      file_(std::move(input), Report::for_decoding(options.strict), options.limits, context),
      plan_({file_.frame().width, file_.frame().height}, file_.syntax().metadata().exif(), options),
      rows_left_(plan_.output().height) {}

Header RowDecoder::header() const {
  const syntax::Interpreter& syntax = file_.syntax();
  const Frame& frame = file_.frame();
  Header header{.width = plan_.output().width,
                .height = plan_.output().height,
                .colour_space = syntax.colour_space(),
                .progressive = syntax.frame_state().is_progressive(),
                .orientation = syntax.metadata().orientation(),
                .metadata = syntax.metadata().metadata(),
                .stored_size = {frame.width, frame.height},
                .area = plan_.shown,
                .plane_sizes = plane_sizes(file_, plan_),
                .subsampling = subsampling_of(frame)};
  if (frame.components.size() == 4) header.cmyk_profile.swap(header.metadata.icc_profile);
  return header;
}

void RowDecoder::begin() {
  const std::uint64_t rows_read =
      std::uint64_t{plan_.area.y + plan_.area.height} * static_cast<unsigned>(plan_.scale);
  const std::uint64_t pixels_read = std::min(rows_read * file_.frame().width, file_.frame().pixels());
  context_.workspace.begin(execution_,
                           std::max(pixels_read, std::uint64_t{plan_.across.count} * plan_.down.count));
}

void RowDecoder::read_rows(const MutableImageView& rows) {
  require_valid(rows);
  require(!is_closed_, "the contents have been read, and the rows with them");
  require(rows.format != PixelFormat::cmyk || file_.frame().components.size() == 4,
          "only a CMYK or YCCK file has CMYK pixels");
  if (rows.width != plan_.output().width) {
    throw wrong_size("the destination", {rows.width, rows.height}, plan_.output());
  }
  require(rows.height <= rows_left_, "the destination has more rows than are left");
  if (rows.height == 0) return;
  if (!output_) {
    begin();
    output_.emplace(file_, plan_, rows.format, context_);
  }
  output_->read(rows);
  rows_left_ -= rows.height;
  if (rows_left_ == 0) file_.finish();
}

void RowDecoder::read_planes(const MutablePlanes& planes) {
  require_planes(file_, plan_);
  begin();
  codec::read_planes(file_, plan_, planes, context_);
  file_.finish();
}

Image RowDecoder::read_image(std::optional<PixelFormat> wanted) {
  const PixelFormat format = wanted.value_or(natural_format(file_.syntax().colour_space()));
  require_valid(format);
  const auto [width, height] = plan_.output();
  file_.budget().claim(std::uint64_t{width} * height * bytes_per_pixel(format), "the pixels");
  Image image(width, 0, format);
  const std::size_t row_size = checked_product(width, bytes_per_pixel(format));
  image.pixels.reserve(checked_product(row_size, height));
  prefer_huge_pages(std::as_writable_bytes(std::span(image.pixels.data(), image.pixels.capacity())));
  // A vector clears what it gains. A band at a time, that leaves the memory in cache for the pixels.
  // Threads need taller bands, to meet less often, and 32 rows are whole MCUs.
  constexpr std::size_t band_size = 256 << 10;
  while (image.height < height) {
    const std::size_t workers = context_.workspace.pool.size();
    const std::size_t band = round_up(band_size * (workers == 1 ? 1 : 8 * workers) / row_size + 1, 32);
    const std::uint32_t top = image.height;
    image.height +=
        static_cast<std::uint32_t>(std::min<std::size_t>(plan_.turn != Turn{} ? height : band, height - top));
    image.pixels.resize(image.height * row_size);
    read_rows(rows_of(image.view(), top, image.height - top));
  }
  return image;
}

YuvImage RowDecoder::read_yuv_image() {
  require_planes(file_, plan_);
  YuvImage image{
      .width = plan_.across.count, .height = plan_.down.count, .subsampling = subsampling_of(file_.frame())};
  const std::array<Size, 3> sizes = plane_sizes(file_, plan_);
  for (const Size size : sizes) file_.budget().claim(std::uint64_t{size.width} * size.height, "the planes");
  MutablePlanes planes{};
  for (std::size_t c = 0; c < sizes.size(); ++c) {
    Image& plane = image.planes[c] = Image(sizes[c].width, sizes[c].height, PixelFormat::gray);
    if (!plane.pixels.empty()) planes[c] = {plane.pixels.data(), plane.width, plane.height, plane.stride()};
  }
  read_planes(planes);
  return image;
}

Contents RowDecoder::read_contents() {
  require(!std::exchange(is_closed_, true), "the contents have been read already");
  return file_.read_contents();
}

}  // namespace jfif::codec
