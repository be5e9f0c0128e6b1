// HEIC and AVIF through libheif. On a corrupt file the video decoders behind it print, and some abort, and
// they allocate whatever the coded picture asks for. So they run in a child process.
#include "colour/code_points.hpp"
#include "formats/heif/contents.hpp"
#include "formats/heif/decoder.hpp"
#include "formats/heif/view.hpp"

namespace jfif::extras {
namespace {

/// Names a way to code colours that libheif would turn into wrong ones. Empty for any other.
std::string unsupported_coding(const HeifColours& colours, int bits) {
  if (colours.planes == HeifColours::Planes::gray) return "";
  // ITU-T H.273 table 4
  switch (colours.matrix) {
    case 0: return colours.is_narrow ? "RGB samples (the identity matrix) of limited range" : "";
    case 8:
      return colours.is_narrow || bits > 8 ? "YCgCo colours of limited range or of more than 8 bits" : "";
    case 10:
    case 13: return "colours of constant luminance";
    case 11: return "YDzDx colours";
    case 14: return "ICtCp colours";
    case 16:
    case 17: return "YCgCo-R colours";
    default: return colours.matrix > 14 ? "colour matrix " + std::to_string(colours.matrix) : "";
  }
}

/// About how many of the pixels have no data of their own: an overlay's canvas, or a grid's repeated tiles.
std::uint64_t pixels_without_data(const HeifFile& file, std::uint64_t pixels) {
  std::uint64_t most = 0;
  for (const auto& [type, from, to] : file.references()) {
    if (file.type_of(from) == "iovl") return pixels;
    if (type != "dimg" || to.empty()) continue;
    std::set<const std::uint8_t*> starts;
    for (const HeifFile::Item tile : to) starts.insert(file.start_of(tile).data());
    most = std::max<std::uint64_t>(most, pixels / to.size() * (to.size() - starts.size()));
  }
  return most;
}

class HeifReader final : public RowSource {
 public:
  HeifReader(const HeifFile& file, const Limits& limits) : format_(file.format()) {
    const Libheif& heif = libheif();
    const Bytes bytes = file.for_libheif();
    claim_memory(bytes.size(), "the file", limits);
    const HeifOwned<heif_context> context(heif.heif_context_alloc());
    require(
        heif.heif_context_read_from_memory_without_copy(context.get(), bytes.data(), bytes.size(), nullptr));
    heif_image_handle* primary = nullptr;
    require(heif.heif_context_get_primary_image_handle(context.get(), &primary));
    const HeifOwned<heif_image_handle> item(primary);

    const HeifColours colours = heif_colours_of(file);
    decode(file, *item, colours, limits);
    is_premultiplied = heif.heif_image_handle_is_premultiplied_alpha(primary) != 0;
    read_heif_metadata(file, *item, limits, *this);
    report_heif_losses(file, *context, *item, remarks);
    take_colours(colours);
  }

  void read(std::span<std::uint8_t> rows) override {
    if (!decoder_->receive(rows)) throw_stopped();
  }

 private:
  [[noreturn]] void throw_stopped() const {
    throw std::runtime_error("the decoder stopped: the " + format_ +
                             " file is corrupt, or there is not enough memory");
  }

  void require(const heif_error& error) const {
    if (error.code == heif_error_Ok) return;
    if (error.subcode == heif_suberror_End_of_data) throw_corrupt_file(format_, "a part of it ends too soon");
    fail(error.code, error.message);
  }

  [[noreturn]] void fail(heif_error_code code, std::string cause) const {
    cause.erase(cause.find_last_not_of(" .\n") + 1);
    // From 1.16 on, libheif may have its decoders in plugins.
    const bool is_avif = format_ == "AVIF";
    if (libheif().heif_have_decoder_for_format(is_avif ? heif_compression_AV1 : heif_compression_HEVC) == 0) {
      throw std::runtime_error("to read " + format_ + ", install the package libheif-plugin-" +
                               (is_avif ? "dav1d" : "libde265"));
    }
    if (code == heif_error_Invalid_input || code == heif_error_Decoder_plugin_error)
      throw_corrupt_file(format_, cause);
    throw std::runtime_error("libheif cannot read this " + format_ + " file: " + cause);
  }

  void decode(const HeifFile& file, const heif_image_handle& item, const HeifColours& colours,
              const Limits& limits) {
    const Libheif& heif = libheif();
    const auto side = [](int length) { return static_cast<std::uint32_t>(std::max(length, 0)); };
    const Size declared{side(heif.heif_image_handle_get_ispe_width(&item)),
                        side(heif.heif_image_handle_get_ispe_height(&item))};
    require_size(declared.width, declared.height, limits);
    const int bits = heif.heif_image_handle_get_luma_bits_per_pixel(&item);
    if (const std::string coding = unsupported_coding(colours, bits); !coding.empty()) {
      throw std::runtime_error(format_ + " with " + coding + " is not supported");
    }
    const bool has_alpha = heif.heif_image_handle_has_alpha_channel(&item) != 0;
    if (file.has_alpha() && !has_alpha) {
      throw std::runtime_error(
          format_ + " with alpha of another size than its colours needs a later libheif, such as 1.19");
    }

    const std::uint64_t pixels = std::uint64_t{declared.width} * declared.height;
    constexpr std::uint64_t times_dearer = 4;  // Than in a format that is read by rows.
    if (times_dearer * pixels_without_data(file, pixels) >
        most_pixels_without_data(file.for_libheif().size())) {
      throw_implausible(declared.width, declared.height, "it repeats its tiles, or is an overlay");
    }
    // The decoder's planes, libheif's copy of them, and RGB.
    const std::uint64_t needed = pixels * (bits > 8 ? 2 : 1) * (has_alpha ? 12 : 9);
    const std::uint64_t left = remaining_limits(bytes_held, limits).max_memory_bytes;
    claim_memory(needed, "the pixels", limits);
    // Far more than any honest file takes, even on a slow machine with many cores.
    const std::uint64_t plausible = (48 << 20) + 4 * needed;
    constexpr std::uint64_t decoders_own = 16 << 20;  // Its code and tables, which the limit does not count.
    const ChildProcess::ResourceLimits resources{.seconds = 60 + static_cast<unsigned>(pixels / 100'000),
                                                 .bytes = decoders_own + std::min(plausible, left)};
    decoder_.emplace(resources,
                     [&](const ChildProcess::Send& send) { decode_heif(file, item, colours, send); });

    HeifOutcome outcome;
    if (!decoder_->receive({reinterpret_cast<std::uint8_t*>(&outcome), sizeof outcome})) {
      if (!decoder_->took_too_much_memory()) throw_stopped();
      require_memory(bytes_held - needed + resources.bytes, "the coded picture", limits);
      throw_corrupt_file(format_, "the picture is far larger than it declares");
    }
    if (outcome.error != heif_error_Ok) fail(outcome.error, outcome.message.data());
    // Some writers declare the size after the turn.
    const Size size = HeifView(file, outcome.stored).size;
    if (declared != outcome.stored && declared != size)
      throw_corrupt_file(format_, "the picture has another size than it declares");
    width = size.width;
    height = size.height;
    channels = outcome.channels;
    max_sample = outcome.max_sample;
  }

  /// A profile comes before the numbers, and what they leave unspecified is as in sRGB.
  void take_colours(const HeifColours& colours) {
    hdr_curve = hdr_curve_numbered(colours.curve);
    if (!hdr_curve.empty() || !contents.metadata.icc_profile.empty()) return;
    // Browsers show the curves of video as sRGB's here, though not in PNG.
    constexpr std::array like_srgb{HeifColours::unspecified, 1, 6, 11, 14, 15};
    const bool is_shown_as_srgb = std::ranges::count(like_srgb, colours.curve) != 0;
    encoding = encoding_numbered(format_ + " nclx",
                                 colours.primaries == HeifColours::unspecified ? 1 : colours.primaries,
                                 is_shown_as_srgb ? 13 : colours.curve);
    if (!encoding)
      remarks.warn("colour-invalid",
                   "the file names colours that are not supported, so they are taken as sRGB");
  }

  std::string format_;
  std::optional<ChildProcess> decoder_;
};

}  // namespace

std::unique_ptr<RowSource> open_heif(InputBuffer& file, const Limits& limits) {
  return std::make_unique<HeifReader>(HeifFile(file.read_rest(limits)), limits);
}

}  // namespace jfif::extras
