#include "compress/parameters.hpp"

#include "compress/compressor.hpp"
#include "tables.hpp"

namespace jfif::libjpeg {
namespace {

std::span<ComponentInfo> room_for_components(Compress& info) {
  if (info.comp_info == nullptr)
    info.comp_info = make_in<ComponentInfo>(info, Pool::permanent, most_components);
  return {info.comp_info, most_components};
}

}  // namespace

void set_defaults(Compress& info) {
  require_stage(info, Stage::compress_start);
  room_for_components(info);
#if JFIF_LIBJPEG_ABI == 80
  info.scale_num = info.scale_denom = 1;
  info.do_fancy_downsampling = 1;
#endif
  info.data_precision = 8;
  set_quality(info, 75, 1);
  store_default_codes(info, true);
  reset_conditioning(info);
  info.scan_info = nullptr;
  info.num_scans = 0;
  info.raw_data_in = info.arith_code = info.optimize_coding = info.CCIR601_sampling = 0;
  info.smoothing_factor = info.dct_method = info.restart_in_rows = 0;
  info.restart_interval = 0;
  reset_jfif_header(info);
  set_default_colour_space(info);
}

void set_default_colour_space(Compress& info) {
  const Space given = info.in_color_space;
  require(given >= Space::unknown && given < Space::rgb565, JERR_BAD_IN_COLORSPACE);
  set_colour_space(info, rgb_format_of(given) ? Space::ycbcr : given);
}

void set_colour_space(Compress& info, Space space) {
  require_stage(info, Stage::compress_start);
  info.jpeg_color_space = space;
  require(space >= Space::unknown && space <= Space::ycck, JERR_BAD_J_COLORSPACE);
  info.write_JFIF_header = space == Space::gray || space == Space::ycbcr ? 1 : 0;
  info.write_Adobe_marker = space != Space::unknown && info.write_JFIF_header == 0 ? 1 : 0;
  const int count = info.num_components = channels_in(space, info.input_components);
  require(count >= 1 && count <= most_components, JERR_COMPONENT_COUNT, count, most_components);
  const bool has_chroma = space == Space::ycbcr || space == Space::ycck;
  const std::string_view letters = space == Space::rgb ? "RGB" : space == Space::cmyk ? "CMYK" : "";
  for (int c = 0; ComponentInfo & each : room_for_components(info).first(count_of(count))) {
    const bool is_chroma = has_chroma && (c == 1 || c == 2);
    each.component_id = !letters.empty()          ? static_cast<Byte>(letters[count_of(c)])
                        : space == Space::unknown ? c
                                                  : c + 1;
    each.h_samp_factor = each.v_samp_factor = has_chroma && !is_chroma ? 2 : 1;
    each.quant_tbl_no = each.dc_tbl_no = each.ac_tbl_no = is_chroma ? 1 : 0;
    ++c;
  }
}

int quality_scaling(int quality) {
  quality = std::clamp(quality, 1, 100);
  return quality < 50 ? 5000 / quality : 200 - 2 * quality;
}

std::array<std::uint16_t, 64> scaled_table(const unsigned* base, int percentage, bool is_baseline) {
  std::array<std::uint16_t, 64> steps{};
  std::transform(base, base + steps.size(), steps.begin(), [&](std::int64_t step) {
    return static_cast<std::uint16_t>(
        std::clamp<std::int64_t>((step * percentage + 50) / 100, 1, is_baseline ? 255 : 32767));
  });
  return steps;
}

const std::array<unsigned, 64>& standard_table(bool chroma) {
  static const auto both = [] {
    std::array<std::array<unsigned, 64>, 2> tables{};
    for (std::size_t i = 0; i < tables.size(); ++i)
      std::ranges::copy(standard_steps(50, i == 1), tables[i].begin());
    return tables;
  }();
  return both[chroma ? 1 : 0];
}

void add_step_table(Compress& info, int slot, const unsigned* base, int percentage, Boolean is_baseline) {
  require_stage(info, Stage::compress_start);
  require(slot >= 0 && slot < table_slots, JERR_DQT_INDEX, slot);
  table_in(info, info.quant_tbl_ptrs[count_of(slot)]) = {scaled_table(base, percentage, is_baseline != 0), 0};
  // cjpeg sets a quality with its own copy of annex K.
  if (slot < 2)
    info.state->standard_scales[count_of(slot)] =
        std::ranges::equal(standard_table(slot == 1), std::span(base, 64)) ? percentage : -1;
}

void set_linear_quality(Compress& info, int percentage, Boolean is_baseline) {
  for (const int slot : {0, 1})
    add_step_table(info, slot, standard_table(slot == 1).data(), percentage, is_baseline);
}

void set_quality(Compress& info, int quality, Boolean is_baseline) {
  set_linear_quality(info, quality_scaling(quality), is_baseline);
}

void set_default_step_tables(Compress& info, Boolean is_baseline) {
#if JFIF_LIBJPEG_ABI == 80
  for (const int slot : {0, 1})
    add_step_table(info, slot, standard_table(slot == 1).data(), info.q_scale_factor[count_of(slot)],
                   is_baseline);
#else
  set_linear_quality(info, 100, is_baseline);
#endif
}

void suppress_tables(Compress& info, Boolean suppresses) {
  const auto mark = [&](const auto& tables) {
    for (auto* table : tables) {
      if (table != nullptr) table->sent_table = suppresses;
    }
  };
  mark(info.quant_tbl_ptrs);
  mark(info.dc_huff_tbl_ptrs);
  mark(info.ac_huff_tbl_ptrs);
}

void copy_critical_parameters(const Decompress& from, Compress& to) {
  require_stage(to, Stage::compress_start);
  to.image_width = from.image_width;
  to.image_height = from.image_height;
  to.input_components = from.num_components;
  to.in_color_space = from.jpeg_color_space;
#if JFIF_LIBJPEG_ABI == 80
  to.jpeg_width = from.output_width;
  to.jpeg_height = from.output_height;
  to.min_scaled_size = from.min_scaled_size;
#endif
  set_defaults(to);
  set_colour_space(to, from.jpeg_color_space);
  to.data_precision = from.data_precision;
  to.CCIR601_sampling = from.CCIR601_sampling;
  to.state->standard_scales.fill(-1);
  for (std::size_t slot = 0; slot < table_slots; ++slot) {
    if (const StepTable* table = from.quant_tbl_ptrs[slot])
      table_in(to, to.quant_tbl_ptrs[slot]) = {table->quantval, 0};
  }
  to.num_components = from.num_components;
  require(to.num_components >= 1 && to.num_components <= most_components, JERR_COMPONENT_COUNT,
          to.num_components, most_components);
  for (ComponentInfo* copy = to.comp_info; const ComponentInfo& each : components_of(from)) {
    const StepTable& last = defined_table(from.quant_tbl_ptrs, each.quant_tbl_no, JERR_NO_QUANT_TABLE);
    require(each.quant_table == nullptr || each.quant_table->quantval == last.quantval,
            JERR_MISMATCHED_QUANT_TABLE, each.quant_tbl_no);
    copy->component_id = each.component_id;
    copy->h_samp_factor = each.h_samp_factor;
    copy->v_samp_factor = each.v_samp_factor;
    copy++->quant_tbl_no = each.quant_tbl_no;
  }
  if (from.saw_JFIF_marker == 0) return;
  if (from.JFIF_major_version == 1) to.JFIF_minor_version = from.JFIF_minor_version;
  to.density_unit = from.density_unit;
  to.X_density = from.X_density;
  to.Y_density = from.Y_density;
}

}  // namespace jfif::libjpeg
