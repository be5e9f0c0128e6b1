#include "decompress/input.hpp"

#include "decompress/decompressor.hpp"
#include "decompress/headers.hpp"
#include "lifetime.hpp"
#include "markers.hpp"
#include "tables.hpp"

namespace jfif::libjpeg {
namespace {

std::span<const BlockRows> block_rows_of(const Decompress& info) {
  return std::span(info.state->picture.block_rows)
      .first(count_of(std::min(info.num_components, most_in_scan)));
}

void begin_scan(Decompress& info) {
  Decompressor::Picture& picture = info.state->picture;
  take_scan_header(info);
  const std::uint64_t mcus = std::uint64_t{info.MCUs_per_row} * info.MCU_rows_in_scan;
  picture.feeder.begin(info.restart_interval != 0 ? (mcus - 1) / info.restart_interval : 0);
  picture.is_in_scan = true;
  picture.is_scan_decoded = false;
  info.input_iMCU_row = 0;
}

Reached consume_markers(Decompress& info) {
  Decompressor::Picture& picture = info.state->picture;
  if (picture.is_at_end) return Reached::end;
  const Reached reached = read_markers(info);
  if (reached == Reached::end) {
    picture.is_at_end = true;
    require(picture.has_header || picture.markers.frame_marker == 0, JERR_SOF_NO_SOS);
    info.output_scan_number = std::min(info.output_scan_number, info.input_scan_number);
  } else if (reached == Reached::scan && !picture.has_header) {
    take_frame_header(info);
    picture.has_multiple_scans = info.progressive_mode != 0 || info.comps_in_scan < info.num_components;
    picture.has_header = true;
  } else if (reached == Reached::scan) {
    require(picture.has_multiple_scans, JERR_EOI_EXPECTED);
    begin_scan(info);
  }
  return reached;
}

// The library decodes all that it has, and clients hear of that a row at a time.
Reached consume_scan(Decompress& info) {
  Decompressor::Picture& picture = info.state->picture;
  FrameDecoder& codec = info.state->codec;
  const bool is_being_output = codec.is_streamed() && picture.arrays == nullptr;
  if (is_being_output && info.output_scanline < info.output_height) return Reached::suspension;
  if (is_being_output) info.input_iMCU_row = info.total_iMCU_rows - 1;
  const unsigned end_row = (info.input_iMCU_row + 1) * mcu_rows_in_imcu_row(info);
  const bool is_last = info.input_iMCU_row + 1 >= info.total_iMCU_rows;
  for (bool is_dry = !picture.feeder.has_begun();
       !picture.is_scan_decoded && (is_last || codec.mcu_rows_read() < end_row); is_dry = true) {
    if (is_dry && !feed_scan(info)) return Reached::suspension;
    if (codec.is_streamed() && !is_being_output) {
      if (!codec.read_blocks(block_rows_of(info))) continue;
    }
    picture.is_scan_decoded = codec.read_scan();
  }
  tell_faults(info, is_last ? UINT32_MAX : end_row);
  ++info.input_iMCU_row;
  picture.is_in_scan = !is_last;
  return is_last ? Reached::scan_end : Reached::row_end;
}

void begin_file(Decompress& info) {
  info.state->picture = {};
  info.comp_info = nullptr;
  info.coef_bits = nullptr;
  info.input_scan_number = 0;
  info.unread_marker = 0;
  info.err->reset_error_mgr(&info);
  info.src->init_source(&info);
  info.global_state = Stage::in_header;
}

/// They fill out whole MCUs, as clients' transforms expect.
void make_block_arrays(Decompress& info) {
  Decompressor::Picture& picture = info.state->picture;
  require(!is_lossless(info), JERR_NOTIMPL);
  auto** const arrays = make_in<VirtualArray*>(info, Pool::image, most_components);
  for (const ComponentInfo& each : components_of(info)) {
    const auto width = static_cast<unsigned>(round_up(each.width_in_blocks, count_of(each.h_samp_factor)));
    const auto height = static_cast<unsigned>(round_up(each.height_in_blocks, count_of(each.v_samp_factor)));
    arrays[each.component_index] =
        info.mem->request_virt_barray(&info, Pool::image, 1, width, height, height);
  }
  info.mem->realize_virt_arrays(&info);
  for (std::size_t c = 0; c < count_of(std::min(info.num_components, most_in_scan)); ++c) {
    const auto height = static_cast<unsigned>(
        round_up(info.comp_info[c].height_in_blocks, count_of(info.comp_info[c].v_samp_factor)));
    std::int16_t** const rows = info.mem->access_virt_barray(&info, arrays[c], 0, height, 1);
    if (rows == nullptr) throw std::bad_alloc();
    picture.block_rows[c] = {rows, height};
  }
  picture.arrays = arrays;
}

void copy_kept_blocks(Decompress& info) {
  if (!info.state->codec.is_streamed()) info.state->codec.read_blocks(block_rows_of(info));
}

}  // namespace

Found read_header(Decompress& info, Boolean requires_picture) {
  require_stage(info, Stage::start, Stage::in_header);
  const Reached reached = consume_input(info);
  if (reached != Reached::end) return reached == Reached::scan ? Found::picture : Found::suspension;
  require(requires_picture == 0, JERR_NO_IMAGE);
  abandon(info);
  return Found::only_tables;
}

Reached consume_input(Decompress& info) {
  require(info.global_state >= Stage::start && info.global_state <= Stage::stopping, JERR_BAD_STATE,
          info.global_state);
  if (info.global_state == Stage::start) begin_file(info);
  if (info.global_state == Stage::ready) return Reached::scan;
  const Reached reached = info.state->picture.is_in_scan ? consume_scan(info) : consume_markers(info);
  if (info.global_state == Stage::in_header && reached == Reached::scan) {
    set_output_defaults(info);
    info.global_state = Stage::ready;
  }
  return reached;
}

Boolean is_input_complete(Decompress& info) {
  require(info.global_state >= Stage::start, JERR_BAD_STATE, info.global_state);
  return info.state->picture.is_at_end ? 1 : 0;
}

Boolean has_multiple_scans(Decompress& info) {
  require(info.global_state >= Stage::ready, JERR_BAD_STATE, info.global_state);
  return info.state->picture.has_multiple_scans ? 1 : 0;
}

VirtualArray** read_coefficients(Decompress& info) {
  if (info.global_state == Stage::ready) {
    info.buffered_image = 1;
    take_frame_header(info);
    if (abi_version == 80) set_core_output_size(info);
    make_block_arrays(info);
    begin_frame(info, false);
    expect_scans(info, 1);
    info.global_state = Stage::reading_blocks;
  }
  if (info.global_state == Stage::reading_blocks) {
    if (!read_all_scans(info)) return nullptr;
    copy_kept_blocks(info);
    info.global_state = Stage::stopping;
  } else {
    require_stage(info, Stage::stopping, Stage::between_outputs);
    require(info.buffered_image != 0, JERR_BAD_STATE, info.global_state);
    const bool is_new = info.state->picture.arrays == nullptr;
    if (is_new) make_block_arrays(info);
    if (is_new || info.global_state == Stage::between_outputs) copy_kept_blocks(info);
  }
  return info.state->picture.arrays;
}

void begin_frame(Decompress& info, bool keeps_scans) {
  info.state->codec.start(info.state->picture.markers.frame_marker, frame_header_of(info, size_of(info)),
                          keeps_scans);
  if (info.progressive_mode != 0) {
    info.coef_bits = make_in<std::array<int, 64>>(info, Pool::image, 2 * count_of(info.num_components));
    for (std::array<int, 64>& bits : std::span(info.coef_bits, count_of(info.num_components))) bits.fill(-1);
  } else if (info.arith_code == 0) {
    store_default_codes(info, false);  // Motion JPEG takes them for granted.
  }
  begin_scan(info);
}

void expect_scans(Decompress& info, int passes) {
  if (info.progress == nullptr) return;
  const int usual_scans = info.progressive_mode != 0               ? 2 + 3 * info.num_components
                          : info.state->picture.has_multiple_scans ? info.num_components
                                                                   : 1;
  *info.progress = {info.progress->progress_monitor, 0, static_cast<long>(info.total_iMCU_rows) * usual_scans,
                    0, passes};
}

bool read_all_scans(Decompress& info) {
  for (;;) {
    if (info.progress != nullptr) info.progress->progress_monitor(&info);
    const Reached reached = consume_input(info);
    if (reached == Reached::suspension || reached == Reached::end) return reached == Reached::end;
    if (info.progress != nullptr && reached != Reached::scan_end &&
        ++info.progress->pass_counter >= info.progress->pass_limit)
      info.progress->pass_limit += static_cast<long>(info.total_iMCU_rows);
  }
}

bool feed_scan(Decompress& info) {
  tell_faults(info, UINT32_MAX);
  return info.state->picture.feeder.feed(info, info.state->codec);
}

void tell_faults(Decompress& info, std::uint32_t end_row) {
  Decompressor::Picture& picture = info.state->picture;
  for (;;) {
    if (picture.faults_told == picture.faults.size()) {
      picture.faults = info.state->codec.take_faults();
      picture.faults_told = 0;
    }
    if (picture.faults.empty() || picture.faults[picture.faults_told].mcu_row >= end_row) return;
    const ScanFault fault = picture.faults[picture.faults_told++];
    // libjpeg reads up to so many bytes ahead, and may then overlook them.
    const std::uint64_t overlooked = info.arith_code != 0 ? 0 : 7;
    if (fault.kind == ScanFault::Kind::short_data) {
      warn(info, JWRN_HIT_MARKER);
    } else if (fault.kind == ScanFault::Kind::bad_code) {
      warn(info, info.arith_code != 0 ? JWRN_ARITH_BAD_CODE : JWRN_HUFF_BAD_CODE);
    } else if (fault.size > overlooked) {
      warn(info, JWRN_EXTRANEOUS_DATA, fault.size,
           is_restart(fault.marker) ? fault.marker : info.unread_marker);
    }
  }
}

}  // namespace jfif::libjpeg
