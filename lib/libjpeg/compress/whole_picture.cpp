#include "compress/whole_picture.hpp"

#include <cstdlib>

#include "compress/compressor.hpp"
#include "compress/parameters.hpp"
#include "compress/scan_script.hpp"
#include "markers.hpp"
#include "tables.hpp"

namespace jfif::libjpeg {
namespace {

Tune tune_from_environment(Compress& info) {
  const char* const value = std::getenv("JFIF_TUNE");
  const std::string_view word = value != nullptr ? value : "";
  if (word == "visual" || word == "psnr") return word == "visual" ? Tune::visual : Tune::psnr;
  if (!word.empty() && word != "none") trace(info, 0, JTRC_UNKNOWN_TUNE);
  return Tune::none;
}

/// Whether the tables in a slot are what a quality gives, and the client has not changed them since.
bool has_standard_tables(const Compress& info, std::size_t slot) {
  const int scale = info.state->standard_scales[slot];
  const auto is_scaled = [&](bool is_baseline) {
    return info.quant_tbl_ptrs[slot]->quantval ==
           scaled_table(standard_table(slot == 1).data(), scale, is_baseline);
  };
  const auto has_default_codes = [&](bool is_ac) {
    const CodeTable* table = code_tables_of(info, is_ac)[slot];
    return info.optimize_coding != 0 || is_standard(checked_table(*table, is_ac, 0, 255));
  };
  return scale == info.state->standard_scales[0] && (is_scaled(true) || is_scaled(false)) &&
         has_default_codes(false) && has_default_codes(true);
}

std::optional<Subsampling> subsampling_in(const Compress& info) {
  if (info.num_components == 1) return Subsampling::s444;
  const auto factors_of = [&](int c) {
    return 16 * info.comp_info[c].h_samp_factor + info.comp_info[c].v_samp_factor;
  };
  if (factors_of(1) != 0x11 || factors_of(2) != 0x11) return std::nullopt;
  switch (factors_of(0)) {
    case 0x11: return Subsampling::s444;
    case 0x21: return Subsampling::s422;
    case 0x12: return Subsampling::s440;
    case 0x22: return Subsampling::s420;
    case 0x41: return Subsampling::s411;
    default: return std::nullopt;
  }
}

}  // namespace

std::optional<EncodeOptions> tuning_for(Compress& info) {
  const Tune tune = tune_from_environment(info);
  const bool has_luma = info.jpeg_color_space == Space::gray || info.jpeg_color_space == Space::ycbcr;
  if (tune == Tune::none || !has_luma || !info.state->picture.converts ||
      (info.scan_info != nullptr && !has_simple_progression(info)))
    return std::nullopt;
  for (const ComponentInfo& each : components_of(info)) {
    const int slot = std::min(each.component_index, 1);
    const bool is_usual = each.component_id == each.component_index + 1 && each.quant_tbl_no == slot &&
                          each.dc_tbl_no == slot && each.ac_tbl_no == slot;
    if (!is_usual || !has_standard_tables(info, count_of(slot))) return std::nullopt;
  }
  int quality = 100;
  while (quality != 0 && quality_scaling(quality) != info.state->standard_scales[0]) --quality;
  const std::optional<Subsampling> subsampling = subsampling_in(info);
  if (quality == 0 || !subsampling) return std::nullopt;
  return EncodeOptions{
      .quality = quality,
      .subsampling = *subsampling,
      .gray = info.num_components == 1,
      .tune = tune,
      .restart_interval = static_cast<std::uint16_t>(std::min(info.restart_interval, 65535U)),
      .progressive = info.progressive_mode != 0};
}

std::vector<Byte> tuned_frame(const ImageView& picture, const EncodeOptions& options) {
  std::vector<Byte> file = encode(picture, options);
  SegmentReader reader(file);
  std::optional<Segment> segment = reader.next();
  while (segment->marker != dqt) segment = reader.next();
  return {file.begin() + static_cast<std::ptrdiff_t>(segment->offset), file.end() - 2};
}

std::vector<Byte> smoothed(const ImageView& picture, int factor) {
  const std::size_t pixel = bytes_per_pixel(picture.format);
  const std::size_t size = picture.width * pixel;
  std::vector<Byte> result(size * picture.height);
  std::vector<int> columns(size + 2 * pixel);  // Sums of three rows, with the edges repeated.
  for (std::uint32_t y = 0; y < picture.height; ++y) {
    const std::span above = picture.row(std::max(y, 1U) - 1);
    const std::span row = picture.row(y);
    const std::span below = picture.row(std::min(y + 1, picture.height - 1));
    for (std::size_t x = 0; x < size; ++x) columns[pixel + x] = above[x] + row[x] + below[x];
    std::copy_n(&columns[pixel], pixel, columns.data());
    std::copy_n(&columns[size], pixel, &columns[size + pixel]);
    Byte* const out = &result[y * size];
    for (std::size_t x = 0; x < size; ++x) {
      const int around = columns[x] + columns[x + pixel] + columns[x + 2 * pixel];
      out[x] = static_cast<Byte>((row[x] * (1024 - 9 * factor) + around * factor + 512) >> 10);
    }
  }
  return result;
}

}  // namespace jfif::libjpeg
