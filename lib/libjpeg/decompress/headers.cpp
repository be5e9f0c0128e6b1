#include "decompress/headers.hpp"

#include "decompress/decompressor.hpp"
#include "tables.hpp"

namespace jfif::libjpeg {
namespace {

/// A component keeps the table that was in force at its first scan.
void keep_step_tables(Decompress& info) {
  for (ComponentInfo* each : members_of(info)) {
    if (each->quant_table != nullptr) continue;
    const StepTable& table = defined_table(info.quant_tbl_ptrs, each->quant_tbl_no, JERR_NO_QUANT_TABLE);
    *(each->quant_table = make_in<StepTable>(info, Pool::image)) = table;
  }
}

// T.81 G.1.1.1
void follow_progression(Decompress& info) {
  const bool has_band =
      info.Ss == 0 ? info.Se == 0 : info.Ss <= info.Se && info.Se < 64 && info.comps_in_scan == 1;
  require(has_band && (info.Ah == 0 || info.Al == info.Ah - 1) && info.Al <= 13, JERR_BAD_PROGRESSION,
          info.Ss, info.Se, info.Ah, info.Al);
  for (const ComponentInfo* each : members_of(info)) {
    std::array<int, 64>& bits = info.coef_bits[each - info.comp_info];
    if (info.Ss != 0 && bits[0] < 0) warn(info, JWRN_BOGUS_PROGRESSION, each->component_index, 0);
    for (unsigned k = count_of(info.Ss); k <= count_of(info.Se); ++k) {
      if (std::max(std::exchange(bits[k], info.Al), 0) != info.Ah)
        warn(info, JWRN_BOGUS_PROGRESSION, each->component_index, k);
    }
  }
}

void check_parameters(Decompress& info) {
  if (is_lossless(info)) {
    require(info.Ss >= 1 && info.Ss <= 7 && info.Se == 0 && info.Ah == 0 && info.Al < info.data_precision,
            JERR_BAD_PROGRESSION, info.Ss, info.Se, info.Ah, info.Al);
    require(info.restart_interval % info.MCUs_per_row == 0, JERR_BAD_RESTART, info.restart_interval,
            info.MCUs_per_row);
    return;
  }
  keep_step_tables(info);
  if (info.progressive_mode != 0) return follow_progression(info);
  if (info.Ss != 0 || info.Se != 63 || info.Ah != 0 || info.Al != 0) warn(info, JWRN_NOT_SEQUENTIAL);
}

// The standard is silent on colour. Clients count on this order of the hints.
Space guess_colours(Decompress& info) {
  if (info.num_components == 1) return Space::gray;
  if (info.num_components != 3 && info.num_components != 4) return Space::unknown;
  const bool has_black = info.num_components == 4;
  if (!has_black && info.saw_JFIF_marker != 0) return Space::ycbcr;
  if (info.saw_Adobe_marker != 0) {
    if (info.Adobe_transform == 0) return has_black ? Space::cmyk : Space::rgb;
    if (info.Adobe_transform != (has_black ? 2 : 1)) warn(info, JWRN_ADOBE_XFORM, info.Adobe_transform);
    return has_black ? Space::ycck : Space::ycbcr;
  }
  if (has_black) return Space::cmyk;
  const bool is_named_rgb =
      std::ranges::equal(components_of(info), std::string_view("RGB"), {}, &ComponentInfo::component_id);
  return is_named_rgb || is_lossless(info) ? Space::rgb : Space::ycbcr;
}

/// Whether libjpeg would upsample and convert in one step, and so ask for room for two rows.
bool would_merge(const Decompress& info) {
  const auto is_plain = [&](const ComponentInfo& each) {
    return each.scaled_size == info.min_scaled_size &&
           each.h_samp_factor == (each.component_index == 0 ? 2 : 1) &&
           each.v_samp_factor <= each.h_samp_factor;
  };
  return info.do_fancy_upsampling == 0 && info.CCIR601_sampling == 0 &&
         info.jpeg_color_space == Space::ycbcr && info.num_components == 3 &&
         (rgb_format_of(info.out_color_space) || info.out_color_space == Space::rgb565) &&
         std::ranges::all_of(components_of(info), is_plain);
}

}  // namespace

void take_frame_header(Decompress& info) {
  if (std::max(info.image_width, info.image_height) > max_side) {
    // poppler's handler puts the size right, and returns.
    Notice(JERR_IMAGE_TOO_BIG, max_side).post(info);
    info.err->error_exit(&info);
    require(info.mem != nullptr && std::max(info.image_width, info.image_height) <= UINT16_MAX,
            JERR_IMAGE_TOO_BIG, max_side);
  }
  require(info.image_width != 0 && info.image_height != 0, JERR_EMPTY_IMAGE);
  // Programs that know only libjpeg-turbo 2 would take fewer bits for 8.
  const int bits = info.data_precision;
  require(is_lossless(info) ? bits >= 8 && bits <= 16 : bits == 8 || bits == 12, JERR_BAD_PRECISION, bits);
  lay_out_frame(info, size_of(info), unit_of(info));
  info.min_scaled_size.fill(static_cast<int>(unit_of(info)));
}

void take_scan_header(Decompress& info) {
  lay_out_scan(info, size_of(info), unit_of(info));
  check_parameters(info);
  const TableUse use = info.arith_code != 0 ? TableUse{false, false}
                       : is_lossless(info)  ? TableUse{true, false}
                                            : tables_used_by(info);
  ScanPlan plan = plan_of(info, use, is_lossless(info) ? 16 : 15);
  for (std::size_t i = 0; i < plan.header.components.size(); ++i) {
    const std::size_t dc = plan.header.components[i].dc_table % conditioning_slots;
    plan.conditioning[i] = {info.arith_dc_L[dc], info.arith_dc_U[dc],
                            info.arith_ac_K[plan.header.components[i].ac_table % conditioning_slots]};
  }
  info.state->codec.begin_scan(std::move(plan));
}

void set_output_defaults(Decompress& info) {
  const Space stored = info.jpeg_color_space = guess_colours(info);
  info.out_color_space = stored == Space::ycbcr ? Space::rgb : stored == Space::ycck ? Space::cmyk : stored;
  info.scale_num = info.scale_denom = 1;
  info.output_gamma = 1;
  info.buffered_image = info.raw_data_out = info.quantize_colors = 0;
  info.dct_method = 0;
  info.do_fancy_upsampling = info.do_block_smoothing = info.two_pass_quantize = 1;
  info.dither_mode = Dither::floyd_steinberg;
  info.desired_number_of_colors = 256;
  info.colormap = nullptr;
  info.enable_1pass_quant = info.enable_external_quant = info.enable_2pass_quant = 0;
}

void set_core_output_size(Decompress& info) {
  unsigned side = 1;
  while (!is_lossless(info) && side < 16 &&
         std::uint64_t{info.scale_num} * 8 > std::uint64_t{info.scale_denom} * side)
    ++side;
  info.output_width = divide_up(std::uint64_t{info.image_width} * side, unit_of(info));
  info.output_height = divide_up(std::uint64_t{info.image_height} * side, unit_of(info));
  info.min_scaled_size.fill(static_cast<int>(side));
  for (ComponentInfo& each : components_of(info)) each.scaled_size = info.min_scaled_size;
}

void set_output_size(Decompress& info) {
  require_stage(info, Stage::ready);
  set_core_output_size(info);
  const int least = info.min_scaled_size[0];
  for (ComponentInfo& each : components_of(info)) {
    // A larger transform does the upsampling where it can.
    int side = least;
    while (side < static_cast<int>(unit_of(info)) &&
           info.max_h_samp_factor * least % (2 * side * each.h_samp_factor) == 0 &&
           info.max_v_samp_factor * least % (2 * side * each.v_samp_factor) == 0) {
      side *= 2;
    }
    scale_component(info, each, size_of(info), count_of(side), unit_of(info));
  }
  info.out_color_components = channels_in(info.out_color_space, info.num_components);
  info.output_components = info.quantize_colors != 0 ? 1 : info.out_color_components;
  info.rec_outbuf_height = would_merge(info) ? info.max_v_samp_factor : 1;
}

}  // namespace jfif::libjpeg
