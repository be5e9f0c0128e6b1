// HEIC and AVIF through libheif. On a corrupt file the video decoders behind it print, and some abort, and
// they allocate whatever the coded picture asks for. So they run in a child process.
#include "image/code_points.hpp"
#include "image/formats.hpp"
#include "image/heif_contents.hpp"
#include "image/heif_decoder.hpp"

namespace jfif::cli {
namespace {

class HeifReader final : public RowSource {
 public:
  HeifReader(Bytes file, const Limits& limits) : format_(recognise(file)->name) {
    const Libheif& heif = libheif();
    hold(file.size(), "the file", limits);
    if (!find_heif_box(file, "meta")) {
      if (!find_heif_box(file, "moov")) throw_cut_off();
      throw_unsupported(format_ + " with only a sequence",
                        "ffmpeg -i FILE -frames:v 1 -c:v png -f image2pipe -");
    }
    const HeifOwned<heif_context> context(heif.heif_context_alloc());
    require(
        heif.heif_context_read_from_memory_without_copy(context.get(), file.data(), file.size(), nullptr));
    heif_image_handle* primary = nullptr;
    require(heif.heif_context_get_primary_image_handle(context.get(), &primary));
    const HeifOwned<heif_image_handle> item(primary);

    const auto side = [](int length) { return static_cast<std::uint32_t>(std::max(length, 0)); };
    width = side(heif.heif_image_handle_get_width(primary));
    height = side(heif.heif_image_handle_get_height(primary));
    // This is before the container's crop.
    const Size coded{side(heif.heif_image_handle_get_ispe_width(primary)),
                     side(heif.heif_image_handle_get_ispe_height(primary))};
    require_size(coded.width, coded.height, limits);
    require_size(width, height, limits);
    is_premultiplied = heif.heif_image_handle_is_premultiplied_alpha(primary) != 0;
    read_heif_metadata(file, *item, limits, *this);
    report_heif_losses(file, *context, *item, remarks);
    decode(*item, std::uint64_t{coded.width} * coded.height, limits);
  }

  void read(std::span<std::uint8_t> rows) override {
    if (decoder_->receive(rows)) return;
    throw std::runtime_error("the decoder stopped: the " + format_ +
                             " file is corrupt, or there is not enough memory");
  }

 private:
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

  void decode(const heif_image_handle& item, std::uint64_t pixels, const Limits& limits) {
    // The decoder's planes, libheif's copy of them, RGB, and that again to be turned or cropped.
    const std::uint64_t sample_size = libheif().heif_image_handle_get_luma_bits_per_pixel(&item) > 8 ? 2 : 1;
    const std::uint64_t needed =
        pixels * sample_size * (libheif().heif_image_handle_has_alpha_channel(&item) != 0 ? 12 : 9);
    hold(needed, "the pixels", limits);
    // Far more than any honest file takes, even on a slow machine with a stack for each of many cores.
    const ChildProcess::Allowance allowance{.seconds = 60 + static_cast<unsigned>(pixels / 100'000),
                                            .bytes = (std::uint64_t{1} << 30) + 4 * needed};
    decoder_.emplace(allowance, [&](const ChildProcess::Send& send) { decode_heif(item, send); });
    HeifOutcome outcome;
    read({reinterpret_cast<std::uint8_t*>(&outcome), sizeof outcome});
    if (outcome.error != heif_error_Ok) fail(outcome.error, outcome.message.data());
    if (outcome.size != Size{width, height})
      throw_corrupt_file(format_, "the picture has another size than it declares");
    channels = outcome.channels;
    take_colours(outcome.primaries, outcome.curve);
  }

  /// A profile comes before the numbers, and what they leave unspecified is as in sRGB.
  void take_colours(int primaries, int curve) {
    constexpr int unspecified = 2;
    hdr_curve = hdr_curve_numbered(curve);
    if (!hdr_curve.empty() || !contents.metadata.icc_profile.empty()) return;
    encoding = encoding_numbered(format_ + " nclx", primaries == unspecified ? 1 : primaries,
                                 curve == unspecified ? 13 : curve);
    if (!encoding)
      remarks.warn("colour-invalid",
                   "the file names colours that are not supported, so they are taken as sRGB");
  }

  std::string format_;
  std::optional<ChildProcess> decoder_;
};

}  // namespace

std::unique_ptr<RowSource> open_heif(InputFile& file, const Limits& limits) {
  return std::make_unique<HeifReader>(file.read_rest(limits), limits);
}

}  // namespace jfif::cli
