#include "compress/segment_writer.hpp"

#include <numeric>

#include "compress/compressor.hpp"
#include "compress/parameters.hpp"
#include "markers.hpp"
#include "tables.hpp"

namespace jfif::libjpeg {
namespace {

/// Returns false if the destination suspends. Clients expect to hear of a full buffer at once.
bool write_from(Compress& info, std::span<const Byte> bytes, std::size_t& done) {
  for (;;) {
    DestinationManager& destination = *info.dest;
    const std::size_t count = std::min(bytes.size() - done, destination.free_in_buffer);
    destination.next_output_byte = std::copy_n(bytes.data() + done, count, destination.next_output_byte);
    destination.free_in_buffer -= count;
    done += count;
    if (destination.free_in_buffer != 0) return true;
    if (destination.empty_output_buffer(&info) == 0 || info.dest->free_in_buffer == 0) return false;
  }
}

/// Empties the bytes, unless the destination suspends.
bool drain(Compress& info, std::vector<Byte>& bytes) {
  std::size_t& delivered = info.state->picture.delivered;
  if (bytes.empty()) return true;
  if (!write_from(info, bytes, delivered)) return false;
  bytes.clear();
  delivered = 0;
  return true;
}

/// Appends segments to those that wait for the destination.
class SegmentQueue {
 public:
  explicit SegmentQueue(Compress& info)
      : info_(info), picture_(info.state->picture), out_(picture_.segments) {
    out_.reserve(1024);
  }

  void put_file_header() {
    put(0xFF, soi);
    if (info_.write_JFIF_header != 0) {
      begin(app0, 14);
      out_.insert(out_.end(), jfif_signature.begin(), jfif_signature.end());
      put(info_.JFIF_major_version, info_.JFIF_minor_version, info_.density_unit);
      put_u16(info_.X_density, info_.Y_density, 0U);
    }
    if (info_.write_Adobe_marker != 0) {
      begin(app14, 12);
      out_.insert(out_.end(), adobe_signature.begin(), adobe_signature.end());
      put_u16(100U, 0U, 0U);
      put(info_.jpeg_color_space == Space::ycbcr ? 1 : info_.jpeg_color_space == Space::ycck ? 2 : 0);
    }
  }

  void put_all_tables() {
    put(0xFF, soi);
    for (int slot = 0; slot < table_slots; ++slot) {
      if (info_.quant_tbl_ptrs[count_of(slot)] != nullptr) put_steps(slot);
    }
    for (int slot = 0; slot < table_slots && info_.arith_code == 0; ++slot) {
      for (const bool is_ac : {false, true}) {
        if (code_tables_of(info_, is_ac)[count_of(slot)] != nullptr) put_codes(is_ac, slot);
      }
    }
    put(0xFF, eoi);
  }

  void put_frame_header() {
    bool is_wide = false;
    bool has_baseline_slots = true;
    for (const ComponentInfo& each : components_of(info_)) {
      is_wide = put_steps(each.quant_tbl_no) || is_wide;
      has_baseline_slots = has_baseline_slots && each.dc_tbl_no <= 1 && each.ac_tbl_no <= 1;
    }
    const bool is_sequential = info_.progressive_mode == 0;
    begin(!is_sequential                   ? sof2
          : is_wide || !has_baseline_slots ? sof1
                                           : sof0,
          6 + 3 * components_of(info_).size());
    put(8);
    put_u16(picture_.size.height, picture_.size.width);
    put(info_.num_components);
    for (const ComponentInfo& each : components_of(info_))
      put(each.component_id, each.h_samp_factor << 4 | each.v_samp_factor, each.quant_tbl_no);
    if (is_sequential && is_wide && has_baseline_slots) trace(info_, 0, JTRC_16BIT_TABLES);
  }

  void put_scan_header(const ScanPlan& plan) {
    for (const HuffmanTable& table : plan.tables) {
      if (info_.optimize_coding != 0)
        store(table, table_in(info_, code_tables_of(info_, table.is_ac)[table.slot]));
      put_codes(table.is_ac, table.slot);
    }
    if (std::exchange(picture_.restart_interval, plan.restart_interval) != plan.restart_interval) {
      begin(dri, 2);
      put_u16(plan.restart_interval);
    }
    const ScanHeader& header = plan.header;
    const bool has_dc = header.spectral_start == 0 && header.approximation_high == 0;
    begin(sos, 4 + 2 * header.components.size());
    put(header.components.size());
    for (const ScanHeader::Component& each : header.components)
      put(info_.comp_info[each.id].component_id,
          (has_dc ? each.dc_table << 4 : 0) | (header.spectral_end != 0 ? each.ac_table : 0));
    put(header.spectral_start, header.spectral_end,
        header.approximation_high << 4 | header.approximation_low);
  }

 private:
  void put(auto... bytes) { (out_.push_back(static_cast<Byte>(bytes)), ...); }
  void put_u16(auto... numbers) { (put(numbers >> 8, numbers), ...); }
  void begin(Marker marker, std::size_t payload_size) {
    put(0xFF, marker);
    put_u16(payload_size + 2);
  }

  /// Returns whether its steps need 16 bits.
  bool put_steps(int slot) {
    StepTable& table = defined_table(info_.quant_tbl_ptrs, slot, JERR_NO_QUANT_TABLE);
    const bool is_wide = std::ranges::max(table.quantval) > 255;
    if (std::exchange(table.sent_table, 1) != 0) return is_wide;
    begin(dqt, is_wide ? 129 : 65);
    put((is_wide ? 16 : 0) + slot);
    for (const int at : std::span(natural_order).first(64))
      is_wide ? put_u16(table.quantval[count_of(at)]) : put(table.quantval[count_of(at)]);
    return is_wide;
  }

  void put_codes(bool is_ac, int slot) {
    CodeTable& table = defined_table(code_tables_of(info_, is_ac), slot, JERR_NO_HUFF_TABLE);
    if (std::exchange(table.sent_table, 1) != 0) return;
    const std::size_t count = std::accumulate(table.bits.begin() + 1, table.bits.end(), std::size_t{0});
    require(count <= table.huffval.size(), JERR_BAD_HUFF_TABLE);
    begin(dht, table.bits.size() + count);
    put((is_ac ? 16 : 0) + slot);
    out_.insert(out_.end(), table.bits.begin() + 1, table.bits.end());
    out_.insert(out_.end(), table.huffval.data(), table.huffval.data() + count);
  }

  Compress& info_;
  Compressor::Picture& picture_;
  std::vector<Byte>& out_;
};

void write_queue_now(Compress& info) {
  write_now(info, info.state->picture.segments);
  info.state->picture.segments.clear();
}

}  // namespace

void write_now(Compress& info, std::span<const Byte> bytes) {
  std::size_t done = 0;
  write_from(info, bytes, done);
  require(done == bytes.size(), JERR_CANT_SUSPEND);
}

void write_file_header(Compress& info) {
  SegmentQueue(info).put_file_header();
  write_queue_now(info);
}

void write_tables(Compress& info) {
  require_stage(info, Stage::compress_start);
  info.state->picture = {};
  if (std::exchange(info.state->has_sent_other_tables, false)) suppress_tables(info, 0);
  info.err->reset_error_mgr(&info);
  info.dest->init_destination(&info);
  SegmentQueue(info).put_all_tables();
  write_queue_now(info);
  info.dest->term_destination(&info);
}

void write_marker(Compress& info, int marker, const Byte* payload, unsigned size) {
  write_marker_header(info, marker, size);
  write_now(info, {payload, size});
}

void write_marker_header(Compress& info, int marker, unsigned size) {
  require_stage(info, Stage::writing_rows, Stage::writing_planes, Stage::writing_blocks);
  require(info.state->picture.rows_taken == 0, JERR_BAD_STATE, info.global_state);
  require(size <= longest_payload, JERR_BAD_LENGTH);
  write_now(info, std::array<Byte, 4>{0xFF, static_cast<Byte>(marker), static_cast<Byte>((size + 2) >> 8),
                                      static_cast<Byte>(size + 2)});
}

void write_marker_byte(Compress& info, int byte) {
  write_now(info, std::array{static_cast<Byte>(byte)});
}

bool deliver(Compress& info) {
  Compressor::Picture& picture = info.state->picture;
  FrameEncoder& codec = info.state->codec;
  for (;; ++picture.scans_begun) {
    if (!drain(info, picture.segments) ||
        (picture.scans_begun != 0 && !drain(info, codec.data(picture.scans_begun - 1))))
      return false;
    if (picture.scans_begun == codec.scans().size()) return true;
    if (picture.scans_begun == 0) SegmentQueue(info).put_frame_header();
    SegmentQueue(info).put_scan_header(codec.scans()[picture.scans_begun]);
  }
}

}  // namespace jfif::libjpeg
