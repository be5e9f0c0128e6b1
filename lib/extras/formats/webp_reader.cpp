// WebP. libwebp decodes one frame, and the RIFF container around it is read here (RFC 9649).
#include <webp/decode.h>

#include "formats/metadata_collector.hpp"
#include "system/shared_library.hpp"
#include "util/text.hpp"

namespace jfif::extras {
namespace {

struct Libwebp {
  SharedLibrary library{"read WebP", JFIF_WEBP_FILE, JFIF_WEBP_PACKAGE};
  JFIF_LOADED(WebPGetFeaturesInternal);
  JFIF_LOADED(WebPInitDecoderConfigInternal);
  JFIF_LOADED(WebPDecode);
  JFIF_LOADED(WebPFreeDecBuffer);
};

const Libwebp& libwebp() {
  static const Libwebp loaded;
  return loaded;
}

void require_webp(VP8StatusCode status) {
  if (status == VP8_STATUS_OUT_OF_MEMORY) throw std::bad_alloc();
  if (status == VP8_STATUS_NOT_ENOUGH_DATA) throw_corrupt_file("WebP", "its pixels end too soon");
  if (status != VP8_STATUS_OK) throw_corrupt_file("WebP", "its pixels cannot be decoded");
}

/// libwebp's settings, with the pixels that it allocates.
struct WebpDecoding : WebPDecoderConfig {
  WebpDecoding() : WebPDecoderConfig{} {
    libwebp().WebPInitDecoderConfigInternal(this, WEBP_DECODER_ABI_VERSION);
  }
  WebpDecoding(const WebpDecoding&) = delete;
  WebpDecoding& operator=(const WebpDecoding&) = delete;
  ~WebpDecoding() { free_pixels(&output); }

  decltype(&WebPFreeDecBuffer) free_pixels = libwebp().WebPFreeDecBuffer;
};

class WebpReader final : public RowSource {
 public:
  WebpReader(Bytes file, const Limits& limits) {
    claim_memory(file.size(), "the file", limits);
    const std::uint64_t size = 8 + std::uint64_t{little_at(file, 4, 4)};
    if (size > file.size()) throw_truncated();
    if (size < file.size()) {
      remarks.note(counted(file.size() - size, "byte") + " after the end of the WebP file are left out");
    }
    file = slice(file, 0, size);
    const Bytes first_frame = read_chunks(slice(file, 12), limits);
    const Bytes data = frame_count_ == 0 ? file : first_frame;

    WebPBitstreamFeatures& features = decoding_.input;
    require_webp(
        libwebp().WebPGetFeaturesInternal(data.data(), data.size(), &features, WEBP_DECODER_ABI_VERSION));
    frame_.width = static_cast<std::uint32_t>(features.width);
    frame_.height = static_cast<std::uint32_t>(features.height);
    if (frame_count_ == 0) {
      width = frame_.width;
      height = frame_.height;
    }
    require_size(width, height, limits);
    if (frame_.x + frame_.width > width || frame_.y + frame_.height > height) {
      throw_corrupt_file("WebP", "a frame lies outside the picture");
    }
    // Each pixel around the frame is blended as well, which doubles the work.
    const std::uint64_t around = std::uint64_t{width} * height - std::uint64_t{frame_.width} * frame_.height;
    if (2 * around > most_pixels_without_data(file.size())) {
      throw_implausible(width, height, "its first frame covers little of that");
    }
    // Lossless pixels of one colour take no bits at all, and a frame is held whole.
    constexpr std::uint64_t flat_pixels_in_byte = 65536;
    if (std::uint64_t{frame_.width} * frame_.height >
        most_pixels_without_data(0) / 2 + flat_pixels_in_byte * file.size()) {
      throw_implausible(width, height);
    }
    if (frame_count_ > 1) remarks.lose("frames-lost", "only the first frame of the animated WebP is used");
    channels = features.has_alpha != 0 || frame_.width != width || frame_.height != height ? 4 : 3;

    // Lossless pixels, and lossless alpha, are first decoded to four bytes each.
    constexpr int lossy = 1;
    const unsigned working = features.format == lossy && features.has_alpha == 0 ? 0 : 5;
    claim_memory(std::uint64_t{frame_.width} * frame_.height * (channels + working), "the pixels", limits);
    decoding_.output.colorspace = channels == 4 ? MODE_RGBA : MODE_RGB;
    require_webp(libwebp().WebPDecode(data.data(), data.size(), &decoding_));
  }

  void read(std::span<std::uint8_t> rows) override {
    const WebPRGBABuffer& pixels = decoding_.output.u.RGBA;
    std::ranges::fill(rows, 0);  // Around an animation's first frame, the canvas is transparent.
    for (; !rows.empty(); rows = rows.subspan(row_size()), ++next_row_) {
      if (next_row_ < frame_.y || next_row_ >= frame_.y + frame_.height) continue;
      std::copy_n(
          pixels.rgba + std::ptrdiff_t{pixels.stride} * static_cast<std::ptrdiff_t>(next_row_ - frame_.y),
          frame_.width * channels, &rows[frame_.x * channels]);
    }
  }

 private:
  /// Takes the metadata, and returns the first frame of an animation.
  Bytes read_chunks(Bytes chunks, const Limits& limits) {
    MetadataCollector collector(*this, limits);
    Bytes first_frame;
    while (chunks.size() >= 8) {
      const std::string_view type = text_of(chunks.first(4));
      const Bytes data = slice(chunks, 8, little_at(chunks, 4, 4));
      if (data.size() != little_at(chunks, 4, 4)) throw_corrupt_file("WebP", "a chunk runs past its end");
      chunks = slice(chunks, 8 + data.size() + data.size() % 2);
      if (type == "ICCP" || type == "EXIF" || type == "XMP ") collector.count(data.size());
      if (type == "ICCP") contents.metadata.icc_profile.assign(data.begin(), data.end());
      if (type == "EXIF") collector.take_exif(data);
      if (type == "XMP ") collector.take_xmp(data);
      if (type == "VP8X") {
        width = little_at(data, 4, 3) + 1;
        height = little_at(data, 7, 3) + 1;
      }
      if (type == "ANMF" && ++frame_count_ == 1) {
        frame_ = {.x = 2 * little_at(data, 0, 3), .y = 2 * little_at(data, 3, 3)};
        first_frame = slice(data, 16);
      }
    }
    return first_frame;
  }

  WebpDecoding decoding_;
  Rectangle frame_;
  std::size_t frame_count_ = 0;
  std::uint32_t next_row_ = 0;
};

}  // namespace

std::unique_ptr<RowSource> open_webp(InputBuffer& file, const Limits& limits) {
  return std::make_unique<WebpReader>(file.read_rest(limits), limits);
}

}  // namespace jfif::extras
