// From a Picture to a JPEG file. For JPEG input that is the core's reencode(), with our colour management.
#include "formats/picture_reader.hpp"

namespace jfif::extras {
namespace {

bool is_tuned(const EncodeOptions& options) {
  return options.tune != Tune::none || options.target_size || options.target_psnr ||
         options.target_ssimulacra2;
}

/// With these, the work only begins when the last row is in.
bool is_deferred(const EncodeOptions& options) {
  return options.optimize || options.progressive || is_tuned(options);
}

unsigned threads_for_encoding(const EncodeOptions& options, Size source, Size size) {
  if (is_tuned(options)) return options.threads;
  if (!repays_threads(source)) return 1;
  return size != source || is_deferred(options) ? options.threads : for_one_side(options.threads);
}

}  // namespace

Size PictureReader::encode(const Sink& sink, ReencodeOptions options) {
  require_unread();
  EncodeOptions& encoding = options.encoding;
  const Metadata& added = encoding.metadata;
  if (added != Metadata{.density = added.density, .comments = added.comments} ||
      !encoding.attachments.empty()) {
    throw Error(ErrorCode::invalid_argument,
                "only comments and a density can be added to a picture's contents");
  }
  // A JPEG file may have been shrunk while it was decoded. For any other, the encoder does that.
  const Size source =
      is_sideways() ? Size{source_->height, source_->width} : Size{source_->width, source_->height};
  const Size size = encoding.size.value_or(fitted(source, encoding.fit.value_or(source)));
  encoding.threads = threads_for_encoding(encoding, source, size);
  if (encoding.pool == nullptr) encoding.pool = pool_;
  encoding.max_memory_bytes =
      std::min(encoding.max_memory_bytes, remaining_limits(source_->bytes_held, limits_).max_memory_bytes);
  Change change{.to = encoding.gray || format_ == PixelFormat::gray ? ColourSpace::gray : ColourSpace::ycbcr,
                .strip = options.strip,
                .target_size = encoding.target_size,
                .subsampling = encoding.subsampling};
  if (size != source && size != Size{}) change.resized = size;
  if (added.density != Density{}) change.density = added.density;

  Remarks said = source_->can_reencode() ? reencode(sink, change.to, std::move(options))
                                         : encode_rows(sink, source, change, std::move(options));
  said.add(source_->remarks);
  source_->remarks = std::move(said);
  return size;
}

Remarks PictureReader::reencode(const Sink& sink, ColourSpace to, ReencodeOptions options) {
  has_been_read_ = true;
  options.colour = {.profile = prepare_colours(to), .is_srgb = to_srgb_};
  if (converter_) {
    options.colour.convert = [this](const ImageView& from, const MutableImageView& rows) {
      for (std::uint32_t y = 0; y < rows.height; ++y) converter_->convert(from.row(y), rows.row(y));
    };
  }
  return source_->reencode(sink, options);
}

Remarks PictureReader::encode_rows(const Sink& sink, Size size, const Change& change,
                                   ReencodeOptions options) {
  Adapted adapted = take_contents(change);
  if (is_strict_ && !adapted.losses.empty()) {
    const Warning& loss = adapted.losses[0];
    throw Error(ErrorCode::not_lossless, "strictness forbids this loss: " + loss.message, loss.offset,
                loss.id);
  }
  EncodeOptions& encoding = options.encoding;
  std::ranges::move(encoding.metadata.comments, std::back_inserter(adapted.contents.metadata.comments));
  encoding.metadata = std::move(adapted.contents.metadata);
  encoding.attachments = std::move(adapted.contents.attachments);
  Writer writer(sink, size.width, size.height, format_, encoding);
  double rows_done = 0;
  read_bands([&](const ImageView& rows) {
    writer.write_rows(rows);
    if (options.progress)
      options.progress((rows_done += rows.height) / size.height / (is_deferred(encoding) ? 2 : 1));
  });
  writer.finish();
  Remarks said;
  said.add(adapted.losses, adapted.notes);
  return said;
}

}  // namespace jfif::extras
