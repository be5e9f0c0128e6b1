#include "decode/row_reader.hpp"

#include "context/arguments.hpp"
#include "decode/plane_output.hpp"
#include "model/subsampling.hpp"

namespace jfif::codec {

RowReader::RowReader(Bytes file, const DecodeOptions& options, Context& context)
    : context_(context), decoder_(Input(file), options, context) {
  run_to(Event::header);
}

RowReader::RowReader(Source source, const DecodeOptions& options, Context& context)
    : context_(context), source_(std::move(source)), decoder_(Input(), options, context) {
  run_to(Event::header);
}

void RowReader::run_to(Event wanted) {
  for (Event event = decoder_.next(); event != wanted; event = decoder_.next()) {
    if (event == Event::input_needed) refill();
  }
}

// Long reads decode faster. But a source may wait until it has filled its buffer, so the first rows ask for
// what they are likely to need, and later ones for a few times what has been taken, and enough for lanes.
void RowReader::refill(std::uint64_t pixels_wanted) {
  Input& input = decoder_.file().input();
  constexpr std::uint64_t least = 4 << 10;
  const std::uint64_t most = std::uint64_t{192 << 10} * std::min(context_.workspace.pool.size(), 4U);
  constexpr std::uint64_t for_lanes = 96 << 10;
  const bool is_at_top = decoder_.rows() < 32;
  const std::uint64_t size =
      std::max(is_at_top ? input.size() / 4 : std::max(3 * input.size(), for_lanes), pixels_wanted / 8);
  const std::span<std::uint8_t> room = input.room(static_cast<std::size_t>(std::clamp(size, least, most)));
  const std::size_t count = source_ ? source_(room) : 0;
  require(count <= room.size(), "the source overran its buffer");
  count != 0 ? input.commit(count) : input.close();
}

void RowReader::read_rows(const MutableImageView& rows) {
  require_valid(rows);
  require(!is_closed_, "the contents have been read, and the rows with them");
  require(!has_given_all_, "the whole picture has been read");
  decoder_.require_format(rows.format);
  const Size size = decoder_.plan().output();
  if (rows.width != size.width) throw wrong_size("the destination", {rows.width, rows.height}, size);
  const std::uint32_t top = decoder_.rows();
  require(rows.height <= size.height - top, "the destination has more rows than are left");
  if (rows.height == 0) return;
  for (std::uint32_t done = 0; done < rows.height; done = decoder_.rows() - top) {
    const MutableImageView room = rows_of(rows, done, rows.height - done);
    if (decoder_.next(room) == Event::input_needed) refill(std::uint64_t{room.width} * room.height);
  }
  if (decoder_.rows() == size.height) run_to(Event::end);
}

Image RowReader::read_image() {
  const PixelFormat format = decoder_.claim_picture();
  const auto [width, height] = decoder_.plan().output();
  const bool turns = decoder_.plan().turn != Turn{};
  Image image(width, 0, format);
  const std::size_t row_size = checked_product(width, bytes_per_pixel(format));
  reserve_large(image.pixels, checked_product(row_size, height));
  // A vector clears what it gains. A band at a time, that leaves the memory in cache for the pixels.
  // Threads need taller bands, to meet less often, and 32 rows are whole MCUs.
  constexpr std::size_t band_size = 256 << 10;
  while (image.height < height) {
    const std::size_t workers = context_.workspace.pool.size();
    const std::size_t band = round_up(band_size * (workers == 1 ? 1 : 8 * workers) / row_size + 1, 32);
    const std::uint32_t top = image.height;
    image.height += static_cast<std::uint32_t>(std::min<std::size_t>(turns ? height : band, height - top));
    image.pixels.resize(image.height * row_size);
    read_rows(rows_of(image.view(), top, image.height - top));
  }
  return image;
}

YuvImage RowReader::read_yuv_image() {
  FileReader& file = decoder_.file();
  const DecodePlan& plan = decoder_.plan();
  require_planes(file, plan);
  YuvImage image{
      .width = plan.across.count, .height = plan.down.count, .subsampling = subsampling_of(file.frame())};
  const std::array<Size, 3> sizes = plane_sizes(file, plan);
  for (const Size size : sizes) file.budget().claim(std::uint64_t{size.width} * size.height, "the planes");
  MutablePlanes planes{};
  for (std::size_t c = 0; c < sizes.size(); ++c) {
    Image& plane = image.planes[c] = Image(sizes[c].width, sizes[c].height, PixelFormat::gray);
    if (!plane.pixels.empty()) planes[c] = {plane.pixels.data(), plane.width, plane.height, plane.stride()};
  }
  decoder_.read_planes(planes);
  return image;
}

void RowReader::require_unread() const {
  require(decoder_.rows() == 0 && !has_given_all_ && !is_closed_,
          "some of the picture has been read already");
}

DeepOutput RowReader::read_deep() {
  has_given_all_ = true;
  decoder_.keep_all();
  for (Event event = Event::segment; event != Event::end; event = decoder_.file().next()) {
    if (event == Event::input_needed) refill(decoder_.file().frame().pixels());
  }
  return decoder_.deep_output();
}

Image16 RowReader::read16() {
  require_unread();
  const std::optional<PixelFormat> format = decoder_.format();
  if (decoder_.file().is_deep()) return read_deep().read16(format);
  const Image bytes = read_image();
  decoder_.file().budget().claim(bytes.pixels.size() * sizeof(std::uint16_t), "the pixels");
  return {bytes.width,
          bytes.height,
          static_cast<std::uint32_t>(bytes_per_pixel(bytes.format)),
          {bytes.pixels.begin(), bytes.pixels.end()}};
}

std::vector<Image16> RowReader::read_planes() {
  require_unread();
  require_unturned(decoder_.plan());
  return read_deep().read_planes();
}

Contents RowReader::read_contents() {
  require(!std::exchange(is_closed_, true), "the contents have been read already");
  for (;; refill()) {
    if (std::optional<Contents> contents = decoder_.file().syntax().read_contents())
      return std::move(*contents);
  }
}

}  // namespace jfif::codec
