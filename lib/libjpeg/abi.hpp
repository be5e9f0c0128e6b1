// The structs that clients have compiled in, for JFIF_LIBJPEG_ABI 62 or 80. Members have the names that
// libjpeg's manual gives them, and conformance/libjpeg checks each against the real headers.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>

namespace jfif::libjpeg {

using Boolean = int;
using Byte = std::uint8_t;
using SampleRows = Byte**;
using Coefficients64 = std::array<std::int16_t, 64>;

inline constexpr int abi_version = JFIF_LIBJPEG_ABI;
inline constexpr int table_slots = 4;
inline constexpr int conditioning_slots = 16;
inline constexpr int most_in_scan = 4;
inline constexpr int most_components = 10;
inline constexpr int most_blocks_in_mcu = 10;

enum class Space : int {
  unknown,
  gray,
  rgb,
  ycbcr,
  cmyk,
  ycck,
  ext_rgb,
  rgbx,
  bgr,
  bgrx,
  xbgr,
  xrgb,
  rgba,
  bgra,
  abgr,
  argb,
  rgb565,
};

enum class Dither : int { none, ordered, floyd_steinberg };

enum class Pool : int { permanent, image };

/// Which calls may come next. Some clients look at the numbers.
enum class Stage : int {
  unusable = 0,
  compress_start = 100,
  writing_rows,
  writing_planes,
  writing_blocks,
  start = 200,
  in_header,
  ready,
  preloading,
  reading_rows = 205,
  reading_planes,
  between_outputs,
  ending_output,
  reading_blocks,
  stopping,
};

/// What jpeg_consume_input() has come to.
enum class Reached : int { suspension, scan, end, row_end, scan_end };

/// What jpeg_read_header() has found.
enum class Found : int { suspension, picture, only_tables };

struct Common;
struct Compress;
struct Decompress;
struct VirtualArray;

struct StepTable {
  std::array<std::uint16_t, 64> quantval;
  Boolean sent_table;
};

struct CodeTable {
  std::array<Byte, 17> bits;  // By length, so the first is unused.
  std::array<Byte, 256> huffval;
  Boolean sent_table;
};

struct ComponentInfo {
  int component_id, component_index;
  int h_samp_factor, v_samp_factor;
  int quant_tbl_no, dc_tbl_no, ac_tbl_no;
  unsigned width_in_blocks, height_in_blocks;
  std::array<int, abi_version == 62 ? 1 : 2> scaled_size;  // ABI 8 has it across and down.
  unsigned downsampled_width, downsampled_height;
  Boolean component_needed;
  int MCU_width, MCU_height, MCU_blocks, MCU_sample_width;
  int last_col_width, last_row_height;
  StepTable* quant_table;
  void* dct_table;
};

struct ScanInfo {
  int comps_in_scan;
  std::array<int, most_in_scan> component_index;
  int Ss, Se, Ah, Al;
};

struct SavedMarker {
  SavedMarker* next;
  Byte marker;
  unsigned original_length, data_length;
  Byte* data;
};

struct ErrorManager {
  static constexpr std::size_t longest_message = 200;

  void (*error_exit)(Common*);
  void (*emit_message)(Common*, int level);
  void (*output_message)(Common*);
  void (*format_message)(Common*, char* buffer);
  void (*reset_error_mgr)(Common*);
  int msg_code;
  union {
    std::array<int, 8> i;
    std::array<char, 80> s;
  } msg_parm;
  int trace_level;
  long num_warnings;
  const char* const* jpeg_message_table;
  int last_jpeg_message;
  const char* const* addon_message_table;
  int first_addon_message, last_addon_message;
};

struct Progress {
  void (*progress_monitor)(Common*);
  long pass_counter, pass_limit;
  int completed_passes, total_passes;
};

struct DestinationManager {
  Byte* next_output_byte;
  std::size_t free_in_buffer;
  void (*init_destination)(Compress*);
  Boolean (*empty_output_buffer)(Compress*);
  void (*term_destination)(Compress*);
};

struct SourceManager {
  const Byte* next_input_byte;
  std::size_t bytes_in_buffer;
  void (*init_source)(Decompress*);
  Boolean (*fill_input_buffer)(Decompress*);
  void (*skip_input_data)(Decompress*, long count);
  Boolean (*resync_to_restart)(Decompress*, int wanted);
  void (*term_source)(Decompress*);
};

struct MemoryManager {
  void* (*alloc_small)(Common*, Pool, std::size_t size);
  void* (*alloc_large)(Common*, Pool, std::size_t size);
  SampleRows (*alloc_sarray)(Common*, Pool, unsigned width, unsigned height);
  std::int16_t** (*alloc_barray)(Common*, Pool, unsigned width, unsigned height);
  VirtualArray* (*request_virt_sarray)(Common*, Pool, Boolean zeroed, unsigned width, unsigned height,
                                       unsigned most_rows);
  VirtualArray* (*request_virt_barray)(Common*, Pool, Boolean zeroed, unsigned width, unsigned height,
                                       unsigned most_rows);
  void (*realize_virt_arrays)(Common*);
  SampleRows (*access_virt_sarray)(Common*, VirtualArray*, unsigned first, unsigned count, Boolean writes);
  std::int16_t** (*access_virt_barray)(Common*, VirtualArray*, unsigned first, unsigned count,
                                       Boolean writes);
  void (*free_pool)(Common*, Pool);
  void (*self_destruct)(Common*);
  long max_memory_to_use, max_alloc_chunk;
};

using MarkerProcessor = Boolean (*)(Decompress*);

struct Common {
  ErrorManager* err;
  MemoryManager* mem;
  Progress* progress;
  void* client_data;
  Boolean is_decompressor;
  Stage global_state;
};

struct Compress : Common {
  DestinationManager* dest;
  unsigned image_width, image_height;
  int input_components;
  Space in_color_space;
  double input_gamma;
#if JFIF_LIBJPEG_ABI == 80
  unsigned scale_num, scale_denom;
  unsigned jpeg_width, jpeg_height;
#endif
  int data_precision;
  int num_components;
  Space jpeg_color_space;
  ComponentInfo* comp_info;
  std::array<StepTable*, table_slots> quant_tbl_ptrs;
#if JFIF_LIBJPEG_ABI == 80
  std::array<int, table_slots> q_scale_factor;
#endif
  std::array<CodeTable*, table_slots> dc_huff_tbl_ptrs, ac_huff_tbl_ptrs;
  std::array<Byte, conditioning_slots> arith_dc_L, arith_dc_U, arith_ac_K;
  int num_scans;
  const ScanInfo* scan_info;
  Boolean raw_data_in, arith_code, optimize_coding, CCIR601_sampling;
#if JFIF_LIBJPEG_ABI == 80
  Boolean do_fancy_downsampling;
#endif
  int smoothing_factor;
  int dct_method;
  unsigned restart_interval;
  int restart_in_rows;
  Boolean write_JFIF_header;
  Byte JFIF_major_version, JFIF_minor_version, density_unit;
  std::uint16_t X_density, Y_density;
  Boolean write_Adobe_marker;
  unsigned next_scanline;
  Boolean progressive_mode;
  int max_h_samp_factor, max_v_samp_factor;
#if JFIF_LIBJPEG_ABI == 80
  std::array<int, 2> min_scaled_size;
#endif
  unsigned total_iMCU_rows;
  int comps_in_scan;
  std::array<ComponentInfo*, most_in_scan> cur_comp_info;
  unsigned MCUs_per_row, MCU_rows_in_scan;
  int blocks_in_MCU;
  std::array<int, most_blocks_in_mcu> MCU_membership;
  int Ss, Se, Ah, Al;
#if JFIF_LIBJPEG_ABI == 80
  int block_size;
  const int* natural_order;
  int lim_Se;
#endif
  // libjpeg's private modules would be here.
  void* master;
  struct Compressor* state;
  std::array<void*, 7> unused;
  ScanInfo* script_space;
  int script_space_size;
};

struct Decompress : Common {
  SourceManager* src;
  unsigned image_width, image_height;
  int num_components;
  Space jpeg_color_space, out_color_space;
  unsigned scale_num, scale_denom;
  double output_gamma;
  Boolean buffered_image, raw_data_out;
  int dct_method;
  Boolean do_fancy_upsampling, do_block_smoothing, quantize_colors;
  Dither dither_mode;
  Boolean two_pass_quantize;
  int desired_number_of_colors;
  Boolean enable_1pass_quant, enable_external_quant, enable_2pass_quant;
  unsigned output_width, output_height;
  int out_color_components, output_components, rec_outbuf_height;
  int actual_number_of_colors;
  SampleRows colormap;
  unsigned output_scanline;
  int input_scan_number;
  unsigned input_iMCU_row;
  int output_scan_number;
  unsigned output_iMCU_row;
  std::array<int, 64>* coef_bits;
  std::array<StepTable*, table_slots> quant_tbl_ptrs;
  std::array<CodeTable*, table_slots> dc_huff_tbl_ptrs, ac_huff_tbl_ptrs;
  int data_precision;
  ComponentInfo* comp_info;
#if JFIF_LIBJPEG_ABI == 80
  Boolean is_baseline;
#endif
  Boolean progressive_mode, arith_code;
  std::array<Byte, conditioning_slots> arith_dc_L, arith_dc_U, arith_ac_K;
  unsigned restart_interval;
  Boolean saw_JFIF_marker;
  Byte JFIF_major_version, JFIF_minor_version, density_unit;
  std::uint16_t X_density, Y_density;
  Boolean saw_Adobe_marker;
  Byte Adobe_transform;
  Boolean CCIR601_sampling;
  SavedMarker* marker_list;
  int max_h_samp_factor, max_v_samp_factor;
  std::array<int, abi_version == 62 ? 1 : 2> min_scaled_size;
  unsigned total_iMCU_rows;
  const Byte* sample_range_limit;
  int comps_in_scan;
  std::array<ComponentInfo*, most_in_scan> cur_comp_info;
  unsigned MCUs_per_row, MCU_rows_in_scan;
  int blocks_in_MCU;
  std::array<int, most_blocks_in_mcu> MCU_membership;
  int Ss, Se, Ah, Al;
#if JFIF_LIBJPEG_ABI == 80
  int block_size;
  const int* natural_order;
  int lim_Se;
#endif
  int unread_marker;
  // libjpeg's private modules would be here.
  void* master;
  struct Decompressor* state;
  std::array<void*, 9> unused;
};

}  // namespace jfif::libjpeg
