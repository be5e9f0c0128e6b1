#include "image/heif_decoder.hpp"

#include <cstdio>
#include <cstring>

#include "image/row_source.hpp"

namespace jfif::cli {
namespace {

struct HeifPlane {
  HeifPlane(const heif_image& image, heif_channel channel, bool is_narrow)
      : data(libheif().heif_image_get_plane_readonly(&image, channel, &stride)),
        size{static_cast<std::uint32_t>(libheif().heif_image_get_width(&image, channel)),
             static_cast<std::uint32_t>(libheif().heif_image_get_height(&image, channel))} {
    const int bits = std::clamp(libheif().heif_image_get_bits_per_pixel_range(&image, channel), 1, 16);
    // H.273 8.3: the narrow range is 16 to 235, shifted for more bits.
    const std::uint32_t maximum = (1U << bits) - 1;
    const std::uint32_t black = is_narrow ? (16U << bits) / 256 : 0;
    const std::uint32_t white = is_narrow ? (235U << bits) / 256 : maximum;
    for (std::uint32_t sample = 0; sample <= maximum; ++sample) {
      levels.push_back(to_8_bits(std::clamp(sample, black, white) - black, white - black));
    }
  }

  /// To every `step`th byte.
  void copy_row(std::uint32_t y, std::span<std::uint8_t> to, std::size_t step) const {
    const std::uint8_t* row = data + std::ptrdiff_t{stride} * static_cast<std::ptrdiff_t>(y);
    const Bytes table = levels;
    for (std::size_t x = 0, width = size.width; x < width; ++x) {
      std::uint16_t sample = row[x];
      if (table.size() > 256) std::memcpy(&sample, row + 2 * x, 2);
      to[x * step] = table[std::min<std::size_t>(sample, table.size() - 1)];
    }
  }

  int stride = 0;
  const std::uint8_t* data;
  Size size;
  std::vector<std::uint8_t> levels;
};

/// As planes of gray or RGB. Null if `error` is set.
HeifOwned<heif_image> decoded_planes(const heif_image_handle& item, heif_error& error) {
  const Libheif& heif = libheif();
  const auto decode = [&](heif_colorspace colours, heif_chroma chroma) {
    heif_image* image = nullptr;
    error = heif.heif_decode_image(&item, &image, colours, chroma, nullptr);
    return HeifOwned<heif_image>(image);
  };
  // Only decoding tells an older libheif whether a picture is gray.
  heif_colorspace stored = heif_colorspace_monochrome;
#if LIBHEIF_NUMERIC_VERSION >= (1 << 24 | 17 << 16)
  heif_chroma chroma = heif_chroma_undefined;
  heif.heif_image_handle_get_preferred_decoding_colorspace(&item, &stored, &chroma);
#endif
  if (stored == heif_colorspace_monochrome) {
    HeifOwned<heif_image> image = decode(heif_colorspace_undefined, heif_chroma_undefined);
    if (!image || heif.heif_image_get_colorspace(image.get()) != heif_colorspace_YCbCr) return image;
  }
  return decode(heif_colorspace_RGB, heif_chroma_444);
}

HeifOwned<heif_color_profile_nclx> code_points_of(const heif_image_handle& item, const heif_image& image) {
  heif_color_profile_nclx* found = nullptr;
  if (libheif().heif_image_handle_get_nclx_color_profile(&item, &found).code != heif_error_Ok &&
      libheif().heif_image_get_nclx_color_profile(&image, &found).code != heif_error_Ok) {
    return nullptr;
  }
  return HeifOwned<heif_color_profile_nclx>(found);
}

}  // namespace

void decode_heif(const heif_image_handle& item, const ChildProcess::Send& send) {
  HeifOutcome outcome;
  const auto send_outcome = [&](heif_error_code error, const char* message) {
    outcome.error = error;
    std::snprintf(outcome.message.data(), outcome.message.size(), "%s", message);
    send({reinterpret_cast<const std::uint8_t*>(&outcome), sizeof outcome});
  };
  heif_error error{};
  const HeifOwned<heif_image> image = decoded_planes(item, error);
  if (!image) return send_outcome(error.code, error.message);

  const HeifOwned<heif_color_profile_nclx> colours = code_points_of(item, *image);
  if (colours) {
    outcome.primaries = colours->color_primaries;
    outcome.curve = colours->transfer_characteristics;
  }
  std::vector<HeifPlane> planes;
  if (libheif().heif_image_get_colorspace(image.get()) == heif_colorspace_monochrome) {
    planes.emplace_back(*image, heif_channel_Y, colours && colours->full_range_flag == 0);
  } else {
    for (const heif_channel channel : {heif_channel_R, heif_channel_G, heif_channel_B})
      planes.emplace_back(*image, channel, false);
  }
  if (libheif().heif_image_handle_has_alpha_channel(&item) != 0)
    planes.emplace_back(*image, heif_channel_Alpha, false);
  outcome.size = planes[0].size;
  outcome.channels = static_cast<unsigned>(planes.size());
  for (const HeifPlane& plane : planes) {
    if (plane.data == nullptr || plane.size != outcome.size) {
      return send_outcome(heif_error_Unsupported_feature, "planes of different sizes");
    }
  }
  send_outcome(heif_error_Ok, "");

  std::vector<std::uint8_t> row(planes.size() * outcome.size.width);
  for (std::uint32_t y = 0; y < outcome.size.height; ++y) {
    for (std::size_t c = 0; c < planes.size(); ++c)
      planes[c].copy_row(y, std::span(row).subspan(c), planes.size());
    send(row);
  }
}

}  // namespace jfif::cli
