#include "decompress/marker_reader.hpp"

#include "decompress/decompressor.hpp"
#include "markers.hpp"
#include "tables.hpp"

namespace jfif::libjpeg {
namespace {

using ByteSpan = std::span<const Byte>;

int u16_at(ByteSpan bytes, std::size_t at) {
  return bytes[at] << 8 | bytes[at + 1];
}

bool is_application_data(int marker) {
  return marker == com || (marker >= app0 && marker <= app15);
}

MarkerWish& wish_for(Decompress& info, int marker) {
  require(is_application_data(marker), JERR_UNKNOWN_MARKER, marker);
  return info.state->wishes[count_of(marker == com ? 16 : marker - app0)];
}

/// One attempt at a segment. Each function returns false if the source suspends, and can then be run again.
class SegmentAttempt {
 public:
  explicit SegmentAttempt(Decompress& info) : info_(info), place_(info.state->picture.markers) {}

  bool read_first_marker() {
    if (!take(2)) return false;
    require(taken_[0] == 0xFF && taken_[1] == soi, JERR_NO_SOI, taken_[0], taken_[1]);
    info_.unread_marker = soi;
    return true;
  }

  bool read(Byte marker) {
    switch (marker) {
      case soi: begin_file(); return true;
      case eoi: trace(info_, 1, JTRC_EOI); return true;
      case sof0:
      case sof1:
      case sof2:
      case sof3:
      case sof9:
      case sof10:
      case sof11: return read_frame(marker);
      case sos: return read_scan_header();
      case dht: return read_code_tables();
      case dqt: return read_step_tables();
      case dac: return read_conditioning();
      case dri: return read_restart_interval();
      case dnl: return read_application_data(marker, 0);
      default: break;
    }
    if (is_application_data(marker)) {
      const MarkerWish wish = wish_for(info_, marker);
      return wish.processor != nullptr ? wish.processor(&info_) != 0
                                       : read_application_data(marker, wish.bytes_to_save);
    }
    require(marker < sof0 || marker >= rst0, JERR_SOF_UNSUPPORTED, marker);
    require(marker == tem || is_restart(marker), JERR_UNKNOWN_MARKER, marker);
    trace(info_, 1, JTRC_PARMLESS_MARKER, marker);
    return true;
  }

 private:
  /// Puts the next bytes in `taken_`, and counts them off the length.
  bool take(std::size_t count) {
    std::vector<Byte>& bytes = place_.segment;
    bytes.reserve(512);
    while (bytes.size() < read_ + count) {
      if (!has_input(info_)) return false;
      const std::size_t some = std::min(read_ + count - bytes.size(), info_.src->bytes_in_buffer);
      bytes.insert(bytes.end(), info_.src->next_input_byte, info_.src->next_input_byte + some);
      consume(*info_.src, some);
    }
    taken_ = ByteSpan(bytes).subspan(std::exchange(read_, read_ + count), count);
    left_ -= static_cast<int>(count);
    return true;
  }

  bool take_length() {
    if (!take(2)) return false;
    left_ = u16_at(taken_, 0) - 2;
    return true;
  }

  [[nodiscard]] bool end() const {
    require(left_ == 0, JERR_BAD_LENGTH);
    return true;
  }

  void begin_file() {
    trace(info_, 1, JTRC_SOI);
    require(!std::exchange(place_.saw_soi, true), JERR_SOI_DUPLICATE);
    reset_conditioning(info_);
    reset_jfif_header(info_);
    info_.restart_interval = 0;
    info_.jpeg_color_space = Space::unknown;
    info_.CCIR601_sampling = info_.saw_JFIF_marker = info_.saw_Adobe_marker = 0;
    info_.Adobe_transform = 0;
  }

  bool read_frame(Byte marker) {
    if (!take_length() || !take(6)) return false;
    const int count = taken_[5];
    trace(info_, 1, JTRC_SOF, marker, u16_at(taken_, 3), u16_at(taken_, 1), count);
    require(place_.frame_marker == 0, JERR_SOF_DUPLICATE);
    info_.progressive_mode = marker == sof2 || marker == sof10 ? 1 : 0;
    info_.arith_code = marker >= sof9 ? 1 : 0;
    info_.data_precision = taken_[0];
    info_.image_height = count_of(u16_at(taken_, 1));
    info_.image_width = count_of(u16_at(taken_, 3));
    info_.num_components = count;
    require(info_.image_height != 0 && info_.image_width != 0 && count != 0, JERR_EMPTY_IMAGE);
    require(left_ == 3 * count, JERR_BAD_LENGTH);
    if (!take(count_of(left_))) return false;
    info_.comp_info = make_in<ComponentInfo>(info_, Pool::image, count_of(count));
    for (int index = 0; ComponentInfo & each : components_of(info_)) {
      const ByteSpan fields = taken_.subspan(3 * count_of(index));
      each.component_index = index++;
      each.component_id = fields[0];
      each.h_samp_factor = fields[1] / 16;
      each.v_samp_factor = fields[1] % 16;
      each.quant_tbl_no = fields[2];
      trace(info_, 1, JTRC_SOF_COMPONENT, each.component_id, each.h_samp_factor, each.v_samp_factor,
            each.quant_tbl_no);
    }
    place_.frame_marker = marker;
    return true;
  }

  bool read_scan_header() {
    require(place_.frame_marker != 0, JERR_SOS_NO_SOF);
    if (!take_length() || !take(1)) return false;
    const int count = taken_[0];
    trace(info_, 1, JTRC_SOS, count);
    require(left_ == 2 * count + 3 && count >= 1 && count <= most_in_scan, JERR_BAD_LENGTH);
    std::array<ComponentInfo*, most_in_scan> members{};
    const std::span candidates =
        components_of(info_).first(count_of(std::min(info_.num_components, most_in_scan)));
    for (std::size_t i = 0; i < count_of(count); ++i) {
      if (!take(2)) return false;
      // Some cameras give several components one id, so the search starts at the member's own place.
      const std::span later = candidates.subspan(std::min(i, candidates.size()));
      const auto found = std::ranges::find(later, taken_[0], &ComponentInfo::component_id);
      require(found != later.end() && std::ranges::count(members, &*found) == 0, JERR_BAD_COMPONENT_ID,
              taken_[0]);
      members[i] = &*found;
      found->dc_tbl_no = taken_[1] / 16;
      found->ac_tbl_no = taken_[1] % 16;
      trace(info_, 1, JTRC_SOS_COMPONENT, taken_[0], found->dc_tbl_no, found->ac_tbl_no);
    }
    if (!take(3)) return false;
    info_.comps_in_scan = count;
    info_.cur_comp_info = members;
    info_.Ss = taken_[0];
    info_.Se = taken_[1];
    info_.Ah = taken_[2] / 16;
    info_.Al = taken_[2] % 16;
    trace(info_, 1, JTRC_SOS_PARAMS, info_.Ss, info_.Se, info_.Ah, info_.Al);
    ++info_.input_scan_number;
    return true;
  }

  bool read_code_tables() {
    if (!take_length()) return false;
    while (left_ > 16) {
      if (!take(17)) return false;
      const int name = taken_[0];
      trace(info_, 1, JTRC_DHT, name);
      CodeTable table{};
      int count = 0;
      for (std::size_t length = 1; length <= 16; ++length) count += table.bits[length] = taken_[length];
      require(count <= 256 && count <= left_, JERR_BAD_HUFF_TABLE);
      if (!take(count_of(count))) return false;
      std::ranges::copy(taken_, table.huffval.begin());
      const int slot = name & ~16;
      require(slot < table_slots, JERR_DHT_INDEX, slot);
      table_in(info_, code_tables_of(info_, slot != name)[count_of(slot)]) = table;
    }
    return end();
  }

  bool read_step_tables() {
    if (!take_length()) return false;
    while (left_ > 0) {
      if (!take(1)) return false;
      const int slot = taken_[0] % 16;
      const int precision = taken_[0] / 16;
      trace(info_, 1, JTRC_DQT, slot, precision);
      require(slot < table_slots, JERR_DQT_INDEX, slot);
      if (!take(precision != 0 ? 128 : 64)) return false;
      StepTable& table = table_in(info_, info_.quant_tbl_ptrs[count_of(slot)]);
      for (std::size_t k = 0; k < 64; ++k)
        table.quantval[count_of(natural_order[k])] =
            static_cast<std::uint16_t>(precision != 0 ? u16_at(taken_, 2 * k) : taken_[k]);
    }
    return end();
  }

  bool read_conditioning() {
    if (!take_length()) return false;
    while (left_ > 0) {
      if (!take(2)) return false;
      const Byte name = taken_[0];
      const Byte value = taken_[1];
      trace(info_, 1, JTRC_DAC, name, value);
      require(name < 2 * conditioning_slots, JERR_DAC_INDEX, name);
      if (name >= conditioning_slots) {
        info_.arith_ac_K[name - conditioning_slots] = value;
        continue;
      }
      require(value % 16 <= value / 16, JERR_DAC_VALUE, value);
      info_.arith_dc_L[name] = value % 16;
      info_.arith_dc_U[name] = value / 16;
    }
    return end();
  }

  bool read_restart_interval() {
    if (!take_length()) return false;
    require(left_ == 2, JERR_BAD_LENGTH);
    if (!take(2)) return false;
    info_.restart_interval = count_of(u16_at(taken_, 0));
    trace(info_, 1, JTRC_DRI, info_.restart_interval);
    return true;
  }

  bool read_application_data(Byte marker, unsigned most_saved) {
    constexpr unsigned jfif_size = 14;
    constexpr unsigned adobe_size = 12;
    if (!take_length()) return false;
    const int size = left_;
    const unsigned least = marker == app0 ? jfif_size : marker == app14 ? adobe_size : 0;
    if (!take(std::min(count_of(std::max(size, 0)), std::max(most_saved, least)))) return false;
    if (most_saved != 0 && size >= 0) save(marker, count_of(size));
    const auto starts_with = [&](std::string_view signature) {
      return taken_.size() >= least && std::equal(signature.begin(), signature.end(), taken_.begin());
    };
    if (marker == app0 && starts_with(jfif_signature)) {
      take_jfif_header();
    } else if (marker == app14 && starts_with(adobe_signature)) {
      trace(info_, 1, JTRC_ADOBE, u16_at(taken_, 5), u16_at(taken_, 7), u16_at(taken_, 9), taken_[11]);
      info_.saw_Adobe_marker = 1;
      info_.Adobe_transform = taken_[11];
    } else {
      trace(info_, 1, JTRC_MISC_MARKER, marker, size);
    }
    if (left_ > 0) info_.src->skip_input_data(&info_, left_);
    return true;
  }

  void take_jfif_header() {
    info_.saw_JFIF_marker = 1;
    info_.JFIF_major_version = taken_[5];
    info_.JFIF_minor_version = taken_[6];
    info_.density_unit = taken_[7];
    info_.X_density = static_cast<std::uint16_t>(u16_at(taken_, 8));
    info_.Y_density = static_cast<std::uint16_t>(u16_at(taken_, 10));
    if (taken_[5] != 1) warn(info_, JWRN_JFIF_MAJOR, taken_[5], taken_[6]);
    trace(info_, 1, JTRC_JFIF, taken_[5], taken_[6], info_.X_density, info_.Y_density, info_.density_unit);
  }

  void save(Byte marker, unsigned size) {
    Byte* const bytes = make_in<Byte>(info_, Pool::image, sizeof(SavedMarker) + taken_.size());
    auto* const saved = new (bytes)
        SavedMarker{nullptr, marker, size, static_cast<unsigned>(taken_.size()), bytes + sizeof(SavedMarker)};
    std::ranges::copy(taken_, saved->data);
    (info_.marker_list == nullptr || place_.last_saved == nullptr ? info_.marker_list
                                                                  : place_.last_saved->next) = saved;
    place_.last_saved = saved;
  }

  Decompress& info_;
  MarkerPlace& place_;
  std::size_t read_ = 0;
  int left_ = 0;  // Of the segment's length.
  ByteSpan taken_;
};

}  // namespace

bool seek_marker(Decompress& info) {
  MarkerPlace& place = info.state->picture.markers;
  while (has_input(info)) {
    const Byte byte = *consume(*info.src, 1);
    const bool is_after_ff = std::exchange(place.is_after_ff, byte == 0xFF);
    if (byte == 0xFF) continue;
    if (!is_after_ff || byte == 0) {
      place.stray_bytes += is_after_ff ? 2 : 1;
      continue;
    }
    info.unread_marker = byte;
    if (place.stray_bytes != 0) warn(info, JWRN_EXTRANEOUS_DATA, std::exchange(place.stray_bytes, 0), byte);
    return true;
  }
  return false;
}

Reached read_markers(Decompress& info) {
  MarkerPlace& place = info.state->picture.markers;
  for (;;) {
    if (info.unread_marker == 0) {
      if (!(place.saw_soi ? seek_marker(info) : SegmentAttempt(info).read_first_marker()))
        return Reached::suspension;
      place.segment.clear();
    }
    const auto marker = static_cast<Byte>(info.unread_marker);
    if (!SegmentAttempt(info).read(marker)) return Reached::suspension;
    info.unread_marker = 0;
    place.segment.clear();
    if (marker == sos || marker == eoi) return marker == sos ? Reached::scan : Reached::end;
  }
}

void save_markers(Decompress& info, int marker, unsigned most_bytes) {
  wish_for(info, marker) = {.bytes_to_save = most_bytes};
}

void set_marker_processor(Decompress& info, int marker, MarkerProcessor processor) {
  wish_for(info, marker) = {.processor = processor};
}

}  // namespace jfif::libjpeg
