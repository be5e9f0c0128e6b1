#include <jfif/extras/picture.hpp>

#include <jfif/jfif.hpp>

#include "formats/picture_reader.hpp"

namespace jfif::extras {

Picture::Picture(Input& input, const ReadOptions& options) {
  if (const PixelFormat format = options.decoding.format.value_or(PixelFormat::rgb);
      format != PixelFormat::rgb && format != PixelFormat::gray) {
    throw Error(ErrorCode::invalid_argument, "a Picture gives only gray or RGB");
  }
  ReadOptions resolved = options;
  if (resolved.decoding.threads == 0) resolved.decoding.threads = default_threads();
  reader_ = std::make_unique<PictureReader>(input, resolved);
}

Picture::Picture(Picture&&) noexcept = default;
Picture& Picture::operator=(Picture&&) noexcept = default;
Picture::~Picture() = default;

std::uint32_t Picture::width() const {
  return reader_->size().width;
}

std::uint32_t Picture::height() const {
  return reader_->size().height;
}

PixelFormat Picture::format() const {
  return reader_->format();
}

int Picture::orientation() const {
  return reader_->source().change->turn.value_or(1);
}

int Picture::precision() const {
  return reader_->precision();
}

bool Picture::has_known_colours() const {
  return reader_->source().change->from != ColourSpace::unknown;
}

Adapted Picture::take_contents(Change change) {
  return reader_->take_contents(change);
}

void Picture::read_bands(const std::function<void(const ImageView&)>& take) {
  reader_->read_bands(take);
}

Image Picture::read_all() {
  return reader_->read_all();
}

Image16 Picture::read16() {
  return reader_->read16();
}

DecodedPlanes Picture::read_planes() {
  return reader_->read_planes();
}

Size Picture::encode(const Sink& sink, const ReencodeOptions& options) {
  const Reencoded result = reader_
                               ->encode(options,
                                        [&](PictureRows rows, const ReencodeOptions& settled) {
                                          return std::vector{reencode(std::move(rows), sink, settled)};
                                        })
                               .front();
  return {result.width, result.height};
}

std::vector<Reencoded> Picture::encode_widths(std::span<const std::uint32_t> widths,
                                              const ReencodeOptions& options,
                                              const std::function<bool(Size)>& is_wanted) {
  return reader_->encode(options, [&](PictureRows rows, const ReencodeOptions& settled) {
    return reencode_widths(std::move(rows), widths, settled, is_wanted);
  });
}

const Remarks& Picture::remarks() const {
  return reader_->source().remarks;
}

}  // namespace jfif::extras
