// From a Picture to a JPEG file: the core's reencode(), with our rows and our colour management.
#include <jfif/jfif.hpp>

#include "formats/picture_reader.hpp"

namespace jfif::extras {
namespace {

unsigned threads_for_encoding(const EncodeOptions& options, Size source) {
  if (options.tune != Tune::none || options.target_size || options.target_psnr || options.target_ssimulacra2)
    return options.threads;
  if (!repays_threads(source)) return 1;
  const bool is_resized = options.size.value_or(fitted(source, options.fit.value_or(source))) != source;
  return is_resized || options.optimize || options.progressive ? options.threads
                                                               : for_one_side(options.threads);
}

}  // namespace

std::vector<Reencoded> PictureReader::encode(
    ReencodeOptions options,
    const std::function<std::vector<Reencoded>(PictureRows, const ReencodeOptions&)>& reencode) {
  require_unread();
  refuse_hdr();
  EncodeOptions& encoding = options.encoding;
  if (encoding.threads == 0) encoding.threads = default_threads();
  if (decoding_.fill && crop_ && !encoding.size)
    encoding.size = fitted(*decoding_.fill, std::exchange(encoding.fit, {}).value_or(*decoding_.fill));
  PictureRows picture{size(), format_};
  picture.change = with_reading({.strip = options.strip});
  if (source_->has_inks()) picture.change.from = ColourSpace::cmyk;
  picture.profile = prepare_colours(encoding.gray || format_ == PixelFormat::gray);
  picture.contents = std::move(source_->contents);
  std::optional<Image> shown;
  picture.read = [&, at = std::size_t{0}](const MutableImageView& view) mutable {
    const std::span rows(view.data, view.row(0).size() * view.height);  // reencode() leaves no gaps.
    if (shows_rows_as_stored()) return read_rows(rows);
    if (!shown) shown = read_all();
    std::ranges::copy(slice(shown->pixels, std::exchange(at, at + rows.size()), rows.size()), rows.begin());
  };

  options.decoding = decoding_;
  if (!repays_threads(size())) options.decoding.threads = 1;
  encoding.threads = threads_for_encoding(encoding, size());
  encoding.max_memory_bytes = std::min(
      encoding.max_memory_bytes, remaining_limits(source_->bytes_held, decoding_.limits).max_memory_bytes);
  std::vector<Reencoded> results = reencode(std::move(picture), options);
  Remarks said;
  for (Reencoded& each : results) said.add(std::exchange(each.warnings, {}), std::exchange(each.notes, {}));
  said.add(source_->remarks);
  source_->remarks = std::move(said);
  return results;
}

}  // namespace jfif::extras
