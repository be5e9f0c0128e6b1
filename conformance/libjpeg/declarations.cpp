// Our declarations against the real headers, for the ABI in JFIF_LIBJPEG_ABI. Sizes, offsets and numbers are
// checked in compiling it, and the messages' parameters in running it.
#include <algorithm>
#include <cstdio>
#include <string>

#include "messages.hpp"

// The system's headers serve either ABI, if they are not left to configure themselves.
#define JCONFIG_INCLUDED
#define JPEG_LIB_VERSION JFIF_LIBJPEG_ABI
#define BITS_IN_JSAMPLE 8
#define D_ARITH_CODING_SUPPORTED
// clang-format off
#include <jpeglib.h>
#include <jerror.h>
// clang-format on

namespace ours = jfif::libjpeg;

template <class Type>
constexpr std::size_t size_of = sizeof(Type);

#define AS(mine, real) static_assert(offsetof(Mine, mine) == offsetof(Real, real));
#define SAME(name) \
  AS(name, name) static_assert(size_of<decltype(Mine::name)> == size_of<decltype(Real::name)>);
#define STRUCT(mine, real) \
  using Mine = ours::mine; \
  using Real = real;       \
  static_assert(sizeof(Mine) == sizeof(Real));

// clang-format off
struct CheckStepTable {
  STRUCT(StepTable, JQUANT_TBL)
  SAME(quantval) SAME(sent_table)
};
struct CheckCodeTable {
  STRUCT(CodeTable, JHUFF_TBL)
  SAME(bits) SAME(huffval) SAME(sent_table)
};
struct CheckComponentInfo {
  STRUCT(ComponentInfo, jpeg_component_info)
  SAME(component_id) SAME(component_index) SAME(h_samp_factor) SAME(v_samp_factor) SAME(quant_tbl_no)
  SAME(dc_tbl_no) SAME(ac_tbl_no) SAME(width_in_blocks) SAME(height_in_blocks) SAME(downsampled_width)
  SAME(downsampled_height) SAME(component_needed) SAME(MCU_width) SAME(MCU_height) SAME(MCU_blocks)
  SAME(MCU_sample_width) SAME(last_col_width) SAME(last_row_height) SAME(quant_table) SAME(dct_table)
#if JFIF_LIBJPEG_ABI == 80
  AS(scaled_size, DCT_h_scaled_size)
#else
  AS(scaled_size, DCT_scaled_size)
#endif
};
struct CheckScanInfo {
  STRUCT(ScanInfo, jpeg_scan_info)
  SAME(comps_in_scan) SAME(component_index) SAME(Ss) SAME(Se) SAME(Ah) SAME(Al)
};
struct CheckSavedMarker {
  STRUCT(SavedMarker, jpeg_marker_struct)
  SAME(next) SAME(marker) SAME(original_length) SAME(data_length) SAME(data)
};
struct CheckErrorManager {
  STRUCT(ErrorManager, jpeg_error_mgr)
  SAME(error_exit) SAME(emit_message) SAME(output_message) SAME(format_message) SAME(reset_error_mgr)
  SAME(msg_code) SAME(msg_parm) SAME(trace_level) SAME(num_warnings) SAME(jpeg_message_table)
  SAME(last_jpeg_message) SAME(addon_message_table) SAME(first_addon_message) SAME(last_addon_message)
};
struct CheckProgress {
  STRUCT(Progress, jpeg_progress_mgr)
  SAME(progress_monitor) SAME(pass_counter) SAME(pass_limit) SAME(completed_passes) SAME(total_passes)
};
struct CheckDestinationManager {
  STRUCT(DestinationManager, jpeg_destination_mgr)
  SAME(next_output_byte) SAME(free_in_buffer) SAME(init_destination) SAME(empty_output_buffer)
  SAME(term_destination)
};
struct CheckSourceManager {
  STRUCT(SourceManager, jpeg_source_mgr)
  SAME(next_input_byte) SAME(bytes_in_buffer) SAME(init_source) SAME(fill_input_buffer) SAME(skip_input_data)
  SAME(resync_to_restart) SAME(term_source)
};
struct CheckMemoryManager {
  STRUCT(MemoryManager, jpeg_memory_mgr)
  SAME(alloc_small) SAME(alloc_large) SAME(alloc_sarray) SAME(alloc_barray) SAME(request_virt_sarray)
  SAME(request_virt_barray) SAME(realize_virt_arrays) SAME(access_virt_sarray) SAME(access_virt_barray)
  SAME(free_pool) SAME(self_destruct) SAME(max_memory_to_use) SAME(max_alloc_chunk)
};
struct CheckCommon {
  STRUCT(Common, jpeg_common_struct)
  SAME(err) SAME(mem) SAME(progress) SAME(client_data) SAME(is_decompressor) SAME(global_state)
};
struct CheckCompress {
  STRUCT(Compress, jpeg_compress_struct)
  SAME(dest) SAME(image_width) SAME(image_height) SAME(input_components) SAME(in_color_space)
  SAME(input_gamma) SAME(data_precision) SAME(num_components) SAME(jpeg_color_space) SAME(comp_info)
  SAME(quant_tbl_ptrs) SAME(dc_huff_tbl_ptrs) SAME(ac_huff_tbl_ptrs) SAME(arith_dc_L) SAME(arith_dc_U)
  SAME(arith_ac_K) SAME(num_scans) SAME(scan_info) SAME(raw_data_in) SAME(arith_code) SAME(optimize_coding)
  SAME(CCIR601_sampling) SAME(smoothing_factor) SAME(dct_method) SAME(restart_interval) SAME(restart_in_rows)
  SAME(write_JFIF_header) SAME(JFIF_major_version) SAME(JFIF_minor_version) SAME(density_unit) SAME(X_density)
  SAME(Y_density) SAME(write_Adobe_marker) SAME(next_scanline) SAME(progressive_mode) SAME(max_h_samp_factor)
  SAME(max_v_samp_factor) SAME(total_iMCU_rows) SAME(comps_in_scan) SAME(cur_comp_info) SAME(MCUs_per_row)
  SAME(MCU_rows_in_scan) SAME(blocks_in_MCU) SAME(MCU_membership) SAME(Ss) SAME(Se) SAME(Ah) SAME(Al)
  SAME(master) SAME(script_space) SAME(script_space_size)
#if JFIF_LIBJPEG_ABI == 80
  SAME(scale_num) SAME(scale_denom) SAME(jpeg_width) SAME(jpeg_height) SAME(q_scale_factor)
  SAME(do_fancy_downsampling) SAME(block_size) SAME(natural_order) SAME(lim_Se)
  AS(min_scaled_size, min_DCT_h_scaled_size)
#endif
};
struct CheckDecompress {
  STRUCT(Decompress, jpeg_decompress_struct)
  SAME(src) SAME(image_width) SAME(image_height) SAME(num_components) SAME(jpeg_color_space)
  SAME(out_color_space) SAME(scale_num) SAME(scale_denom) SAME(output_gamma) SAME(buffered_image)
  SAME(raw_data_out) SAME(dct_method) SAME(do_fancy_upsampling) SAME(do_block_smoothing) SAME(quantize_colors)
  SAME(dither_mode) SAME(two_pass_quantize) SAME(desired_number_of_colors) SAME(enable_1pass_quant)
  SAME(enable_external_quant) SAME(enable_2pass_quant) SAME(output_width) SAME(output_height)
  SAME(out_color_components) SAME(output_components) SAME(rec_outbuf_height) SAME(actual_number_of_colors)
  SAME(colormap) SAME(output_scanline) SAME(input_scan_number) SAME(input_iMCU_row) SAME(output_scan_number)
  SAME(output_iMCU_row) SAME(coef_bits) SAME(quant_tbl_ptrs) SAME(dc_huff_tbl_ptrs) SAME(ac_huff_tbl_ptrs)
  SAME(data_precision) SAME(comp_info) SAME(progressive_mode) SAME(arith_code) SAME(arith_dc_L)
  SAME(arith_dc_U) SAME(arith_ac_K) SAME(restart_interval) SAME(saw_JFIF_marker) SAME(JFIF_major_version)
  SAME(JFIF_minor_version) SAME(density_unit) SAME(X_density) SAME(Y_density) SAME(saw_Adobe_marker)
  SAME(Adobe_transform) SAME(CCIR601_sampling) SAME(marker_list) SAME(max_h_samp_factor)
  SAME(max_v_samp_factor) SAME(total_iMCU_rows) SAME(sample_range_limit) SAME(comps_in_scan)
  SAME(cur_comp_info) SAME(MCUs_per_row) SAME(MCU_rows_in_scan) SAME(blocks_in_MCU) SAME(MCU_membership)
  SAME(Ss) SAME(Se) SAME(Ah) SAME(Al) SAME(unread_marker) SAME(master)
#if JFIF_LIBJPEG_ABI == 80
  SAME(is_baseline) SAME(block_size) SAME(natural_order) SAME(lim_Se)
  AS(min_scaled_size, min_DCT_h_scaled_size)
#else
  AS(min_scaled_size, min_DCT_scaled_size)
#endif
};
// clang-format on

namespace {

template <class Enum>
constexpr bool are(std::initializer_list<std::pair<Enum, int>> pairs) {
  return std::ranges::all_of(pairs, [](auto pair) { return static_cast<int>(pair.first) == pair.second; });
}

using enum ours::Space;
static_assert(are<ours::Space>({{unknown, JCS_UNKNOWN},
                                {gray, JCS_GRAYSCALE},
                                {rgb, JCS_RGB},
                                {ycbcr, JCS_YCbCr},
                                {cmyk, JCS_CMYK},
                                {ycck, JCS_YCCK},
                                {ext_rgb, JCS_EXT_RGB},
                                {rgbx, JCS_EXT_RGBX},
                                {bgr, JCS_EXT_BGR},
                                {bgrx, JCS_EXT_BGRX},
                                {xbgr, JCS_EXT_XBGR},
                                {xrgb, JCS_EXT_XRGB},
                                {rgba, JCS_EXT_RGBA},
                                {bgra, JCS_EXT_BGRA},
                                {abgr, JCS_EXT_ABGR},
                                {argb, JCS_EXT_ARGB},
                                {rgb565, JCS_RGB565}}));
static_assert(are<ours::Reached>({{ours::Reached::suspension, JPEG_SUSPENDED},
                                  {ours::Reached::scan, JPEG_REACHED_SOS},
                                  {ours::Reached::end, JPEG_REACHED_EOI},
                                  {ours::Reached::row_end, JPEG_ROW_COMPLETED},
                                  {ours::Reached::scan_end, JPEG_SCAN_COMPLETED}}));
static_assert(are<ours::Found>({{ours::Found::picture, JPEG_HEADER_OK},
                                {ours::Found::only_tables, JPEG_HEADER_TABLES_ONLY}}));
static_assert(are<ours::Dither>({{ours::Dither::none, JDITHER_NONE},
                                 {ours::Dither::floyd_steinberg, JDITHER_FS}}));
static_assert(are<ours::Pool>({{ours::Pool::permanent, JPOOL_PERMANENT}, {ours::Pool::image, JPOOL_IMAGE}}));
static_assert(ours::ErrorManager::longest_message == JMSG_LENGTH_MAX &&
              ours::most_components == MAX_COMPONENTS);

/// The letters of a text's conversions.
std::string parameters_of(std::string_view text) {
  std::string letters;
  for (std::size_t at = 0; (at = text.find('%', at)) != std::string_view::npos;)
    letters += text[at = text.find_first_not_of("0123456789", at + 1)];
  return letters;
}

}  // namespace

int main() {
  int count = 0;
  int faults = 0;
  const auto compare = [&](const char* name, int mine, int real, const char* text) {
    ++count;
    if (mine == real &&
        parameters_of(ours::message_texts[static_cast<std::size_t>(mine)]) == parameters_of(text))
      return;
    std::printf("%s is number %d, and should be %d with the parameters of \"%s\"\n", name, mine, real, text);
    ++faults;
  };
#define JCOPYRIGHT_SHORT ""
#define JCOPYRIGHT ""
#define JVERSION ""
#define JMESSAGE(name, text) compare(#name, ours::name, ::name, text);
#include <jerror.h>
  return faults == 0 && count == JMSG_LASTMSGCODE ? 0 : 1;
}
