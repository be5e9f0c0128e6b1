// Every name that the library exports, and what it stands for. exports.map gives them their versions.
#include <cstring>

#include "compress/parameters.hpp"
#include "compress/scan_script.hpp"
#include "compress/segment_writer.hpp"
#include "compress/writing.hpp"
#include "decompress/headers.hpp"
#include "decompress/input.hpp"
#include "decompress/marker_reader.hpp"
#include "decompress/output.hpp"
#include "decompress/scan_feeder.hpp"
#include "lifetime.hpp"
#include "profile.hpp"
#include "streams.hpp"
#include "tables.hpp"

namespace jfif::libjpeg {
namespace {

template <class Table>
Table* new_table(Common& info) {
  return make_in<Table>(info, Pool::permanent);
}

unsigned refuse(Common& /*info*/) {
  throw Notice(JERR_NOT_COMPILED);
}

}  // namespace

#pragma GCC visibility push(default)
extern "C" {

// Structs and errors

void jpeg_CreateCompress(Compress* info, int version, std::size_t size) {
  Entry<create_compress>::call(info, version, size);
}
void jpeg_CreateDecompress(Decompress* info, int version, std::size_t size) {
  Entry<create_decompress>::call(info, version, size);
}
void jpeg_abort(Common* info) {
  Entry<abandon>::call(info);
}
void jpeg_abort_compress(Common* info) {
  Entry<abandon>::call(info);
}
void jpeg_abort_decompress(Common* info) {
  Entry<abandon>::call(info);
}
void jpeg_destroy(Common* info) {
  Entry<destroy>::call(info);
}
void jpeg_destroy_compress(Common* info) {
  Entry<destroy>::call(info);
}
void jpeg_destroy_decompress(Common* info) {
  Entry<destroy>::call(info);
}
StepTable* jpeg_alloc_quant_table(Common* info) {
  return Entry<new_table<StepTable>>::call(info);
}
CodeTable* jpeg_alloc_huff_table(Common* info) {
  return Entry<new_table<CodeTable>>::call(info);
}

// Sources and destinations

void jpeg_stdio_src(Decompress* info, std::FILE* file) {
  Entry<read_from_file>::call(info, file);
}
void jpeg_mem_src(Decompress* info, const Byte* bytes, unsigned long size) {
  Entry<read_from_memory>::call(info, bytes, size);
}
void jpeg_stdio_dest(Compress* info, std::FILE* file) {
  Entry<write_to_file>::call(info, file);
}
void jpeg_mem_dest(Compress* info, Byte** buffer, unsigned long* size) {
  Entry<write_to_memory>::call(info, buffer, size);
}
Boolean jpeg_resync_to_restart(Decompress* info, int wanted) {
  return Entry<resynchronize>::call(info, wanted);
}

// Reading

Found jpeg_read_header(Decompress* info, Boolean requires_picture) {
  return Entry<read_header>::call(info, requires_picture);
}
void jpeg_save_markers(Decompress* info, int marker, unsigned most_bytes) {
  Entry<save_markers>::call(info, marker, most_bytes);
}
void jpeg_set_marker_processor(Decompress* info, int marker, MarkerProcessor processor) {
  Entry<set_marker_processor>::call(info, marker, processor);
}
Boolean jpeg_read_icc_profile(Decompress* info, Byte** profile, unsigned* size) {
  return Entry<read_profile>::call(info, profile, size);
}
void jpeg_core_output_dimensions(Decompress* info) {
  Entry<set_core_output_size>::call(info);
}
void jpeg_calc_output_dimensions(Decompress* info) {
  Entry<set_output_size>::call(info);
}
Boolean jpeg_has_multiple_scans(Decompress* info) {
  return Entry<has_multiple_scans>::call(info);
}
Boolean jpeg_start_decompress(Decompress* info) {
  return Entry<start_decompress>::call(info);
}
Reached jpeg_consume_input(Decompress* info) {
  return Entry<consume_input>::call(info);
}
Boolean jpeg_input_complete(Decompress* info) {
  return Entry<is_input_complete>::call(info);
}
Boolean jpeg_start_output(Decompress* info, int scan) {
  return Entry<start_output>::call(info, scan);
}
void jpeg_crop_scanline(Decompress* info, unsigned* x, unsigned* width) {
  Entry<crop_scanline>::call(info, x, width);
}
void jpeg12_crop_scanline(Decompress* info, unsigned* x, unsigned* width) {
  Entry<crop_scanline>::call(info, x, width);
}
unsigned jpeg_skip_scanlines(Decompress* info, unsigned count) {
  return Entry<skip_scanlines>::call(info, count);
}
unsigned jpeg12_skip_scanlines(Decompress* info, unsigned count) {
  return Entry<skip_scanlines>::call(info, count);
}
unsigned jpeg_read_scanlines(Decompress* info, void** rows, unsigned most) {
  return Entry<read_scanlines<8>>::call(info, rows, most);
}
unsigned jpeg12_read_scanlines(Decompress* info, void** rows, unsigned most) {
  return Entry<read_scanlines<12>>::call(info, rows, most);
}
unsigned jpeg16_read_scanlines(Decompress* info, void** rows, unsigned most) {
  return Entry<read_scanlines<16>>::call(info, rows, most);
}
unsigned jpeg_read_raw_data(Decompress* info, SampleRows* planes, unsigned most) {
  return Entry<read_raw_data>::call(info, planes, most);
}
VirtualArray** jpeg_read_coefficients(Decompress* info) {
  return Entry<read_coefficients>::call(info);
}
Boolean jpeg_finish_output(Decompress* info) {
  return Entry<finish_output>::call(info);
}
Boolean jpeg_finish_decompress(Decompress* info) {
  return Entry<finish_decompress>::call(info);
}

// Writing

void jpeg_set_defaults(Compress* info) {
  Entry<set_defaults>::call(info);
}
void jpeg_default_colorspace(Compress* info) {
  Entry<set_default_colour_space>::call(info);
}
void jpeg_set_colorspace(Compress* info, Space space) {
  Entry<set_colour_space>::call(info, space);
}
void jpeg_set_quality(Compress* info, int quality, Boolean is_baseline) {
  Entry<set_quality>::call(info, quality, is_baseline);
}
void jpeg_set_linear_quality(Compress* info, int percentage, Boolean is_baseline) {
  Entry<set_linear_quality>::call(info, percentage, is_baseline);
}
void jpeg_default_qtables(Compress* info, Boolean is_baseline) {
  Entry<set_default_step_tables>::call(info, is_baseline);
}
void jpeg_add_quant_table(Compress* info, int slot, const unsigned* base, int percentage,
                          Boolean is_baseline) {
  Entry<add_step_table>::call(info, slot, base, percentage, is_baseline);
}
void jpeg_simple_progression(Compress* info) {
  Entry<set_simple_progression>::call(info);
}
void jpeg_suppress_tables(Compress* info, Boolean suppresses) {
  Entry<suppress_tables>::call(info, suppresses);
}
void jpeg_calc_jpeg_dimensions(Compress* info) {
  Entry<set_file_size>::call(info);
}
void jpeg_write_tables(Compress* info) {
  Entry<write_tables>::call(info);
}
void jpeg_start_compress(Compress* info, Boolean writes_all_tables) {
  Entry<start_compress>::call(info, writes_all_tables);
}
void jpeg_write_coefficients(Compress* info, VirtualArray** arrays) {
  Entry<write_coefficients>::call(info, arrays);
}
void jpeg_write_marker(Compress* info, int marker, const Byte* payload, unsigned size) {
  Entry<write_marker>::call(info, marker, payload, size);
}
void jpeg_write_m_header(Compress* info, int marker, unsigned size) {
  Entry<write_marker_header>::call(info, marker, size);
}
void jpeg_write_m_byte(Compress* info, int byte) {
  Entry<write_marker_byte>::call(info, byte);
}
void jpeg_write_icc_profile(Compress* info, const Byte* profile, unsigned size) {
  Entry<write_profile>::call(info, profile, size);
}
unsigned jpeg_write_scanlines(Compress* info, SampleRows rows, unsigned count) {
  return Entry<write_scanlines>::call(info, rows, count);
}
unsigned jpeg_write_raw_data(Compress* info, SampleRows* planes, unsigned count) {
  return Entry<write_raw_data>::call(info, planes, count);
}
void jpeg_finish_compress(Compress* info) {
  Entry<finish_compress>::call(info);
}

// What we do not do. Under LD_PRELOAD a missing name would bind to the other library, which would then work
// on our struct

unsigned jpeg_new_colormap(Common* info) {
  return Entry<refuse>::call(info);
}
unsigned jpeg_enable_lossless(Common* info) {
  return Entry<refuse>::call(info);
}
unsigned jpeg12_read_raw_data(Common* info) {
  return Entry<refuse>::call(info);
}
unsigned jpeg12_write_raw_data(Common* info) {
  return Entry<refuse>::call(info);
}
unsigned jpeg12_write_scanlines(Common* info) {
  return Entry<refuse>::call(info);
}
unsigned jpeg16_write_scanlines(Common* info) {
  return Entry<refuse>::call(info);
}

// Those of another shape

ErrorManager* jpeg_std_error(ErrorManager* errors) {
  return set_default_handlers(errors);
}
int jpeg_quality_scaling(int quality) {
  return quality_scaling(quality);
}
void jpeg_copy_critical_parameters(Decompress* from, Compress* to) {
  shielded(to, [&] { copy_critical_parameters(*from, *to); });
}

// libjpeg's internals that clients import, mostly with their copies of jpegtran's transforms

long jdiv_round_up(long value, long divisor) {
  return (value + divisor - 1) / divisor;
}
long jround_up(long value, long unit) {
  return jdiv_round_up(value, unit) * unit;
}
void jzero_far(void* memory, std::size_t size) {
  std::memset(memory, 0, size);
}
void jcopy_block_row(const Coefficients64* from, Coefficients64* to, unsigned count) {
  std::memmove(to, from, count * sizeof *from);
}
void jcopy_sample_rows(SampleRows from, int from_row, SampleRows to, int to_row, int count, unsigned width) {
  for (int y = 0; y < count; ++y) std::memmove(to[to_row + y], from[from_row + y], width);
}
extern const std::array<int, 80> jpeg_natural_order = natural_order;
extern const std::array<const char*, message_count + 1> jpeg_std_message_table = message_texts;
}
#pragma GCC visibility pop

}  // namespace jfif::libjpeg
