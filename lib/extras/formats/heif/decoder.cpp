#include "formats/heif/decoder.hpp"

#include <cstdio>
#include <cstring>

#include "formats/heif/view.hpp"

namespace jfif::extras {
namespace {

std::uint16_t maximum_in(const heif_image& image, heif_channel channel) {
  const int bits = std::clamp(libheif().heif_image_get_bits_per_pixel_range(&image, channel), 1, 16);
  return static_cast<std::uint16_t>((1U << bits) - 1);
}

struct HeifPlane {
  /// Its samples are given from 0 to `wanted_maximum`.
  HeifPlane(const heif_image& image, heif_channel channel, bool is_narrow, std::uint16_t wanted_maximum)
      : data(libheif().heif_image_get_plane_readonly(&image, channel, &stride)),
        size{static_cast<std::uint32_t>(libheif().heif_image_get_width(&image, channel)),
             static_cast<std::uint32_t>(libheif().heif_image_get_height(&image, channel))} {
    // H.273 8.3: the narrow range is 16 to 235, shifted for more bits.
    const std::uint32_t maximum = maximum_in(image, channel);
    const std::uint32_t black = is_narrow ? 16 * (maximum + 1) / 256 : 0;
    const std::uint32_t white = is_narrow ? 235 * (maximum + 1) / 256 : maximum;
    for (std::uint32_t sample = 0; sample <= maximum; ++sample) {
      levels.push_back(rescaled(std::clamp(sample, black, white) - black, white - black, wanted_maximum));
    }
  }

  /// To every `step`th sample.
  void copy_row(const HeifView& view, std::uint32_t y, std::span<std::uint16_t> to, std::size_t step) const {
    const std::span table = levels;
    const std::ptrdiff_t sample_size = table.size() > 256 ? 2 : 1;
    const auto bytes_in = [&](HeifView::Offset offset) { return offset.y * stride + offset.x * sample_size; };
    const std::ptrdiff_t to_next = bytes_in(view.right);
    std::ptrdiff_t at = bytes_in(view.at(0, y));
    for (std::size_t x = 0, width = view.size.width; x < width; ++x, at += to_next) {
      std::uint16_t sample = data[at];
      if (sample_size == 2) std::memcpy(&sample, &data[at], 2);
      to[x * step] = table[std::min<std::size_t>(sample, table.size() - 1)];
    }
  }

  int stride = 0;
  const std::uint8_t* data;
  Size size;
  std::vector<std::uint16_t> levels;
};

/// As planes of gray or RGB. Null if `error` is set.
HeifOwned<heif_image> decoded_planes(const heif_image_handle& item, HeifColours::Planes stored,
                                     heif_error& error) {
  const Libheif& heif = libheif();
  const auto decode = [&](heif_colorspace colours, heif_chroma chroma) {
    heif_image* image = nullptr;
    error = heif.heif_decode_image(&item, &image, colours, chroma, nullptr);
    return HeifOwned<heif_image>(image);
  };
  if (stored != HeifColours::Planes::colour) {
    HeifOwned<heif_image> image = decode(heif_colorspace_undefined, heif_chroma_undefined);
    if (!image || heif.heif_image_get_colorspace(image.get()) != heif_colorspace_YCbCr) return image;
  }
  return decode(heif_colorspace_RGB, heif_chroma_444);
}

}  // namespace

void decode_heif(const HeifFile& file, const heif_image_handle& item, const HeifColours& colours,
                 const ChildProcess::Send& send) {
  HeifOutcome outcome;
  const auto send_outcome = [&](heif_error_code error, const char* message) {
    outcome.error = error;
    std::snprintf(outcome.message.data(), outcome.message.size(), "%s", message);
    send({reinterpret_cast<const std::uint8_t*>(&outcome), sizeof outcome});
  };
  heif_error error{};
  const HeifOwned<heif_image> image = decoded_planes(item, colours.planes, error);
  if (!image) return send_outcome(error.code, error.message);

  // Before 1.18, libheif makes RGB of a gray grid, but leaves its range as it is.
  const bool has_one_plane = libheif().heif_image_get_colorspace(image.get()) == heif_colorspace_monochrome;
  const bool is_gray = has_one_plane || colours.planes == HeifColours::Planes::gray;
  const heif_channel first = has_one_plane ? heif_channel_Y : heif_channel_R;
  outcome.max_sample = std::max<std::uint16_t>(maximum_in(*image, first), 255);
  std::vector<HeifPlane> planes;
  planes.emplace_back(*image, first, is_gray && colours.is_narrow, outcome.max_sample);
  for (const heif_channel channel : {heif_channel_G, heif_channel_B}) {
    if (!is_gray) planes.emplace_back(*image, channel, false, outcome.max_sample);
  }
  if (libheif().heif_image_handle_has_alpha_channel(&item) != 0)
    planes.emplace_back(*image, heif_channel_Alpha, false, outcome.max_sample);
  outcome.stored = planes[0].size;
  outcome.channels = static_cast<unsigned>(planes.size());
  for (const HeifPlane& plane : planes) {
    if (plane.data == nullptr || plane.size != outcome.stored) {
      return send_outcome(heif_error_Unsupported_feature, "planes of different sizes");
    }
  }
  send_outcome(heif_error_Ok, "");

  const HeifView view(file, outcome.stored);
  std::vector<std::uint16_t> samples(planes.size() * view.size.width);
  std::vector<std::uint8_t> row(samples.size() * sample_size_for(outcome.max_sample));
  for (std::uint32_t y = 0; y < view.size.height; ++y) {
    for (std::size_t c = 0; c < planes.size(); ++c)
      planes[c].copy_row(view, y, std::span(samples).subspan(c), planes.size());
    store_samples(samples, row);
    send(row);
  }
}

}  // namespace jfif::extras
