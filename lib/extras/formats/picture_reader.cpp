#include "formats/picture_reader.hpp"

#include "colour/code_points.hpp"

namespace jfif::extras {
namespace {

/// Adobe RGB (1998) Color Image Encoding 4.3.1
ColourEncoding adobe_rgb() {
  return {
      "Adobe RGB", {0.3127, 0.3290, 0.64, 0.33, 0.21, 0.71, 0.15, 0.06}, ColourEncoding::power(563.0 / 256)};
}

/// One whose chunks all come twice. The library makes sense of that on the way out of JPEG.
std::vector<std::uint8_t> repeated_profile_in(const Metadata& metadata) {
  return adapt({{.other_segments = metadata.other_segments}}, {.size = {1, 1}, .leaves_jpeg = true})
      .contents.metadata.icc_profile;
}

void demote_to_notes(Remarks& remarks, std::string_view id) {
  for (const Warning& warning : remarks.warnings) {
    if (warning.id == id) remarks.note(warning.message);
  }
  std::erase_if(remarks.warnings, [&](const Warning& warning) { return warning.id == id; });
}

/// A profile describes the colours before they are multiplied by alpha.
template <class Sample>
void divide_by_alpha(std::span<Sample> pixels, std::size_t channels, std::uint16_t max_sample) {
  for (std::size_t at = 0; at < pixels.size(); at += channels) {
    const Sample alpha = pixels[at + channels - 1];
    if (alpha == 0 || alpha == max_sample) continue;
    for (Sample& sample : pixels.subspan(at, channels - 1)) {
      sample = static_cast<Sample>(rescaled(std::min(sample, alpha), alpha, max_sample));
    }
  }
}

Image cropped(const Image& whole, const Rectangle& area) {
  Image part(area.width, area.height, whole.format);
  for (std::uint32_t y = 0; y < area.height; ++y) {
    const std::span row = part.view().row(y);
    std::ranges::copy(slice(whole.view().row(area.y + y), area.x * bytes_per_pixel(whole.format), row.size()),
                      row.begin());
  }
  return part;
}

ReadOptions with_decoding(ReadOptions options, const DecodeOptions& decoding) {
  options.decoding = decoding;
  return options;
}

}  // namespace

PictureReader::PictureReader(Input& input, const ReadOptions& options)
    : own_pool_(options.decoding.threads),
      decoding_(options.decoding),
      background_(options.background),
      to_srgb_(options.to_srgb) {
  if (decoding_.pool == nullptr && own_pool_.size() > 1) decoding_.pool = &own_pool_;
  source_ = open_source(input, with_decoding(options, decoding_));
  const bool has_gray_background = background_[0] == background_[1] && background_[1] == background_[2];
  format_ = source_->channels == 1 || (source_->channels == 2 && has_gray_background) ? PixelFormat::gray
                                                                                      : PixelFormat::rgb;
  if (const std::uint16_t maximum = source_->max_sample; maximum > 255) {
    deep_row_.resize(source_->row_size() / 2);
    for (std::uint32_t sample = 0; sample <= maximum; ++sample)
      rounded_.push_back(to_8_bits(sample, maximum));
  }
  if (source_->change) return;
  // The rest is for the formats other than JPEG.
  if (source_->hdr_curve.empty() && !source_->encoding) {
    source_->hdr_curve = hdr_curve_numbered(curve_number_in(metadata().icc_profile).value_or(0));
  }
  source_->change = {.size = {source_->width, source_->height}};
  if (decoding_.size || decoding_.filter != Resampling::lanczos || decoding_.flip != Flip::none ||
      decoding_.scale != Scale::full || decoding_.orientation ||
      decoding_.format.value_or(format_) != format_) {
    throw Error(ErrorCode::unsupported,
                "only JPEG is read with a size, scale, orientation, filter, flip or format");
  }
  if (decoding_.orient) source_->change->turn = orientation_ = orientation_of(metadata());
  if (decoding_.crop || decoding_.fill) plan_crop();
}

void PictureReader::plan_crop() {
  const auto [width, height] = size();
  Rectangle area = decoding_.crop.value_or(Rectangle{0, 0, width, height});
  if (area.width == 0 || area.height == 0 || std::uint64_t{area.x} + area.width > width ||
      std::uint64_t{area.y} + area.height > height) {
    throw Error(ErrorCode::invalid_argument,
                "the crop is empty or not within the " + std::to_string(width) + "x" +
                    std::to_string(height) + " picture",
                0, "crop-outside");
  }
  if (decoding_.fill) {
    const Rectangle centre = filling({area.width, area.height}, *decoding_.fill);
    if (centre.width == 0)
      throw Error(ErrorCode::invalid_argument, "the box to fill is empty", 0, "bad-size");
    area = {area.x + centre.x, area.y + centre.y, centre.width, centre.height};
  }
  source_->change->area = crop_ = area;
}

void PictureReader::refuse_hdr() const {
  if (!source_->hdr_curve.empty()) {
    throw std::runtime_error("the picture is HDR (" + std::string(source_->hdr_curve) +
                             "), which would look wrong as a JPEG file; tone-map it to SDR first, as "
                             "FFmpeg's zscale and tonemap filters do");
  }
}

Change PictureReader::with_reading(Change change) {
  const Change& reading = *source_->change;
  change.size = reading.size;
  change.turn = reading.turn;
  change.area = reading.area;
  if (!change.resized) change.resized = reading.resized;
  change.from = source_->channels <= 2 ? ColourSpace::gray : ColourSpace::rgb;
  change.limits = decoding_.limits;
  if (change.strip) demote_to_notes(source_->remarks, "attachment-lost");  // That is what was asked for.
  change.is_srgb = to_srgb_;
  return change;
}

Adapted PictureReader::take_contents(Change change) {
  refuse_hdr();
  change = with_reading(change);
  std::optional<std::vector<std::uint8_t>> profile = prepare_colours(change.to == ColourSpace::gray);
  Adapted adapted = adapt(std::move(source_->contents), change);
  if (profile) adapted.contents.metadata.icc_profile = std::move(*profile);
  return adapted;
}

std::optional<std::vector<std::uint8_t>> PictureReader::prepare_colours(bool is_gray) {
  if (to_srgb_) {
    prepare_srgb();
    return std::nullopt;
  }
  const bool has_new_profile = adapt_profile(is_gray);
  if (!deep_row_.empty()) note_banding();
  if (!has_new_profile) return std::nullopt;
  // It is for the output already, and adapt() would drop it as unfit for the input.
  return std::exchange(source_->contents.metadata.icc_profile, {});
}

void PictureReader::apply_encoding(bool is_gray) {
  const auto made = profile_for(*source_->encoding, is_gray);
  if (!made) {
    source_->remarks.warn("colour-invalid",
                          "what the file says of its colours makes no sense, so they are taken as sRGB");
  }
  source_->contents.metadata.icc_profile = made.value_or(std::vector<std::uint8_t>());
}

void PictureReader::prepare_srgb() {
  refuse_hdr();
  if (std::exchange(is_srgb_prepared_, true)) return;
  const bool is_gray = source_->channels <= 2;
  std::vector<std::uint8_t>& profile = source_->contents.metadata.icc_profile;
  if (profile.empty()) profile = repeated_profile_in(metadata());
  if (!source_->encoding && profile.empty() && summarize(metadata()).is_adobe_rgb)
    source_->encoding = adobe_rgb();
  if (source_->encoding) apply_encoding(is_gray);
  if (profile.empty()) return;
  const bool was_gray = is_gray || source_->change->from == ColourSpace::gray;
  if ((!source_->has_inks() && is_profile_for(profile, "RGB ")) ||
      (was_gray && is_profile_for(profile, "GRAY"))) {
    converter_ = SrgbConverter::open(profile, source_->channels, source_->max_sample);
  }
  if (!converter_) {
    source_->remarks.warn("profile-unusable",
                          "the ICC profile cannot be used, so the colours are taken as sRGB");
  } else if (converter_->changes_pixels()) {
    source_->remarks.note("the colours are converted to sRGB");
  } else {
    converter_.reset();
  }
}

// The profile is carried along as for any picture, though linear light needs more than 8 bits.
void PictureReader::note_banding() {
  constexpr int visible_step = 4;
  if (widest_step_in(metadata().icc_profile) < visible_step) return;
  source_->remarks.note(
      "with the picture's tone curve, rounding to 8 bits may show as bands; --srgb avoids that");
}

bool PictureReader::adapt_profile(bool is_gray) {
  std::vector<std::uint8_t>& profile = source_->contents.metadata.icc_profile;
  if (source_->encoding) {
    apply_encoding(is_gray);
    return true;
  }
  const bool is_unfit =
      is_gray ? is_profile_for(profile, "RGB ") : source_->channels <= 2 && is_profile_for(profile, "GRAY");
  auto made = is_unfit ? with_same_tones(profile) : std::nullopt;
  if (!made) return false;
  source_->remarks.note(std::string("the ICC profile is for ") + (is_gray ? "RGB" : "gray") +
                        (made->empty() ? " and is left out; its tones are sRGB's"
                                       : ", and becomes one that suits the output and has the same tones"));
  profile = std::move(*made);
  return true;
}

void PictureReader::read_bands(const TakeRows& take) {
  shows_rows_as_stored() ? read_stored(take) : take(read_all().view());
}

void PictureReader::require_unread() const {
  if (rows_read_ != 0) throw Error(ErrorCode::invalid_argument, "the pixels have been read already");
}

void PictureReader::read_stored(const TakeRows& take) {
  require_unread();
  const std::uint32_t width = source_->width;
  const std::uint32_t height = source_->height;
  const bool overlaps = decoding_.threads > 1 && repays_threads({width, height});
  // Bands are small, to stay in cache and because fresh memory costs more than coding it.
  const std::uint32_t band_pixels = overlaps ? std::min(decoding_.threads, 24U) * (64 << 10) : 0;
  // Gray from colour JPEG skips chroma in all but the last rows of a band.
  const std::uint32_t unit = format_ == PixelFormat::gray ? 128 : 32;
  const std::uint32_t band_height = (band_pixels / width / unit + 1) * unit;
  std::array<Image, 2> bands;
  ThreadPool::Task taking;  // Of the band before, while this one is read.
  for (std::uint32_t y = 0; y < height; y += band_height) {
    Image& band = bands[overlaps ? y / band_height % 2 : 0];
    band.width = width;
    band.height = std::min(band_height, height - y);
    band.format = format_;
    band.pixels.resize(band.height * static_cast<std::size_t>(band.stride()));
    read_rows(band.pixels);
    taking.wait();
    if (overlaps) {
      taking = decoding_.pool->start([&take, &band] { take(band.view()); });
    } else {
      take(band.view());
    }
  }
  taking.wait();
}

void PictureReader::read_rows(std::span<std::uint8_t> rows) {
  if (decoding_.cancellation != nullptr) decoding_.cancellation->throw_if_cancelled();
  if (to_srgb_) prepare_srgb();
  rows_read_ += rows.size() / source_->width / bytes_per_pixel(format_);
  source_->channels % 2 == 1 ? read_source(rows) : read_blended(rows);
  if (saw_transparency_ && rows_read_ == source_->height) {
    const std::string colour = std::to_string(background_[0]) + "," + std::to_string(background_[1]) + "," +
                               std::to_string(background_[2]);
    source_->remarks.note("transparency is blended onto " + (background_ == ReadOptions().background
                                                                 ? "white (see --background)"
                                                                 : "the background " + colour));
  }
}

void PictureReader::read_source(std::span<std::uint8_t> rows) {
  if (deep_row_.empty()) {
    source_->read(rows);
    return convert(rows, rows);
  }
  for (const Bytes rounded = rounded_; !rows.empty(); rows = rows.subspan(deep_row_.size())) {
    source_->read({reinterpret_cast<std::uint8_t*>(deep_row_.data()), source_->row_size()});
    std::ranges::transform(deep_row_, rows.begin(),
                           [rounded](std::uint16_t sample) { return rounded[sample]; });
    convert(std::span(deep_row_), rows.first(deep_row_.size()));
  }
}

template <class Sample>
void PictureReader::convert(std::span<Sample> from, std::span<std::uint8_t> to) const {
  if (!converter_) return;
  if (source_->is_premultiplied && source_->channels % 2 == 0)
    divide_by_alpha(from, source_->channels, source_->max_sample);
  converter_->convert(std::span<const Sample>(from), to);
}

void PictureReader::read_blended(std::span<std::uint8_t> rows) {
  const std::size_t channels = source_->channels;
  const std::size_t colours = bytes_per_pixel(format_);
  const bool is_premultiplied = source_->is_premultiplied && !converter_;
  const std::array background = background_;
  int all_alphas = 255;
  std::vector<std::uint8_t> buffer(source_->width * channels);
  const std::span row = buffer;
  for (auto out = rows.begin(); out != rows.end();) {
    read_source(row);
    for (std::size_t at = 0; at < row.size(); at += channels) {
      const int alpha = row[at + channels - 1];
      all_alphas &= alpha;
      for (std::size_t c = 0; c < colours; ++c) {
        const int own = row[at + (channels == 2 ? 0 : c)] * (is_premultiplied ? 255 : alpha);
        *out++ = static_cast<std::uint8_t>(std::min((own + background[c] * (255 - alpha) + 127) / 255, 255));
      }
    }
  }
  saw_transparency_ = saw_transparency_ || all_alphas != 255;
}

Image PictureReader::read_all() {
  // It grows as rows arrive, because the header's word for its size is not to be trusted.
  Image image(source_->width, 0, format_);
  const std::uint64_t whole = static_cast<std::uint64_t>(image.stride()) * source_->height;
  // They are copied as they grow, or to be turned.
  source_->claim_memory(2 * whole, "the pixels", decoding_.limits);
  read_stored([&](const ImageView& rows) {
    const std::size_t size = static_cast<std::size_t>(rows.stride) * rows.height;
    if (image.pixels.capacity() < image.pixels.size() + size) {
      image.pixels.reserve(in_memory(std::min(whole, std::uint64_t{16} * (image.pixels.size() + size))));
    }
    image.pixels.insert(image.pixels.end(), rows.data, rows.data + size);
  });
  image.height = source_->height;
  if (orientation_ != 1) image = oriented(image.view(), orientation_);
  return crop_ ? cropped(image, *crop_) : std::move(image);
}

Image16 PictureReader::read16() {
  require_unread();
  if (to_srgb_) prepare_srgb();
  if (precision() != 8 || source_->change->from == ColourSpace::unknown) {
    rows_read_ = source_->height;
    return source_->read16();
  }
  const Image image = read_all();
  source_->claim_memory(2 * image.pixels.size(), "the pixels", decoding_.limits);
  return {image.width,
          image.height,
          static_cast<std::uint32_t>(bytes_per_pixel(format_)),
          {image.pixels.begin(), image.pixels.end()}};
}

DecodedPlanes PictureReader::read_planes() {
  require_unread();
  rows_read_ = source_->height;
  return source_->read_planes();
}

}  // namespace jfif::extras
