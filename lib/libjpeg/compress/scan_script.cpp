#include "compress/scan_script.hpp"

#include <cstring>
#include <numeric>

#include "tables.hpp"

namespace jfif::libjpeg {
namespace {

/// Of the first components, as many as a scan can have.
ScanInfo scan_of_all(int count, int last, int high_bit, int low_bit) {
  ScanInfo scan{std::min(count, most_in_scan), {}, 0, last, high_bit, low_bit};
  std::iota(scan.component_index.begin(), scan.component_index.begin() + scan.comps_in_scan, 0);
  return scan;
}

struct SimpleScript {
  explicit SimpleScript(const Compress& info) {
    const int count = std::min(info.num_components, most_in_scan);
    const auto add = [&](ScanInfo scan) { scans[size++] = scan; };
    const auto add_band = [&](int component, int first, int last, int high_bit, int low_bit) {
      add({1, {component}, first, last, high_bit, low_bit});
    };
    const auto add_for_each = [&](auto... band) {
      for (int c = 0; c < count; ++c) add_band(c, band...);
    };
    // Chroma is too little to be worth many scans.
    const bool has_chroma = count == 3 && info.jpeg_color_space == Space::ycbcr;
    add(scan_of_all(count, 0, 0, 1));
    if (has_chroma) {
      add_band(0, 1, 5, 0, 2);
      for (const int c : {2, 1}) add_band(c, 1, 63, 0, 1);
      add_band(0, 6, 63, 0, 2);
      add_band(0, 1, 63, 2, 1);
    } else {
      add_for_each(1, 5, 0, 2);
      add_for_each(6, 63, 0, 2);
      add_for_each(1, 63, 2, 1);
    }
    add(scan_of_all(count, 0, 1, 0));
    for (int c = 0; c < count; ++c) add_band(has_chroma ? 2 - c : c, 1, 63, 1, 0);
  }

  static constexpr int most_scans = 2 + 4 * most_in_scan;

  std::array<ScanInfo, most_scans> scans{};
  std::size_t size = 0;
};

/// Follows what a script has coded so far (T.81 G.1.1.1).
class ScriptCheck {
 public:
  explicit ScriptCheck(const Compress& info) : info_(info) {
    for (std::array<int, 64>& bits : low_bits_) bits.fill(-1);
  }

  void take(const ScanInfo& scan, int number) {
    const int count = scan.comps_in_scan;
    require(count >= 1 && count <= most_in_scan, JERR_COMPONENT_COUNT, count, most_in_scan);
    const std::span members = std::span(scan.component_index).first(count_of(count));
    require(members.front() >= 0 && members.back() < info_.num_components &&
                std::ranges::adjacent_find(members, std::greater_equal()) == members.end(),
            JERR_BAD_SCAN_SCRIPT, number);
    const bool is_progressive = info_.progressive_mode != 0;
    const bool has_band =
        scan.Ss == 0 ? scan.Se == (is_progressive ? 0 : 63)
                     : is_progressive && scan.Ss > 0 && scan.Ss <= scan.Se && scan.Se < 64 && count == 1;
    require(has_band && std::min(scan.Ah, scan.Al) >= 0 &&
                std::max(scan.Ah, scan.Al) <= (is_progressive ? 10 : 0),
            JERR_BAD_PROG_SCRIPT, number);
    for (const int member : members) {
      std::array<int, 64>& bits = low_bits_[count_of(member)];
      require(scan.Ss == 0 || bits[0] >= 0, JERR_BAD_PROG_SCRIPT, number);
      for (int& low : std::span(bits).first(count_of(scan.Se + 1)).subspan(count_of(scan.Ss))) {
        require(low < 0 ? scan.Ah == 0 : scan.Ah == low && scan.Al == low - 1,
                is_progressive ? JERR_BAD_PROG_SCRIPT : JERR_BAD_SCAN_SCRIPT, number);
        low = scan.Al;
      }
    }
  }

  void finish() const {
    for (const std::array<int, 64>& bits : std::span(low_bits_).first(count_of(info_.num_components)))
      require(bits[0] >= 0, JERR_MISSING_DATA);
  }

 private:
  const Compress& info_;
  std::array<std::array<int, 64>, most_components> low_bits_{};
};

ScanPlan select_scan(Compress& info, Size size, const ScanInfo& scan) {
  info.comps_in_scan = scan.comps_in_scan;
  for (std::size_t i = 0; i < count_of(scan.comps_in_scan); ++i)
    info.cur_comp_info[i] = &info.comp_info[scan.component_index[i]];
  info.Ss = scan.Ss;
  info.Se = scan.Se;
  info.Ah = scan.Ah;
  info.Al = scan.Al;
  lay_out_scan(info, size, 8);
  if (info.restart_in_rows > 0)
    info.restart_interval = static_cast<unsigned>(std::min<std::uint64_t>(
        std::uint64_t{count_of(info.restart_in_rows)} * info.MCUs_per_row, UINT16_MAX));
  const TableUse use = tables_used_by(info);
  for (const ComponentInfo* each : members_of(info)) {
    for (const int slot : {use.dc ? each->dc_tbl_no : 0, use.ac ? each->ac_tbl_no : 0})
      require(slot >= 0 && slot < table_slots, JERR_NO_HUFF_TABLE, slot);
  }
  return plan_of(info, info.optimize_coding != 0 ? TableUse{false, false} : use);
}

}  // namespace

void set_simple_progression(Compress& info) {
  require_stage(info, Stage::compress_start);
  if (info.script_space == nullptr) {
    info.script_space = make_in<ScanInfo>(info, Pool::permanent, SimpleScript::most_scans);
    info.script_space_size = SimpleScript::most_scans;
  }
  const SimpleScript script(info);
  std::ranges::copy(script.scans, info.script_space);
  info.scan_info = info.script_space;
  info.num_scans = static_cast<int>(script.size);
}

bool has_simple_progression(const Compress& info) {
  const SimpleScript script(info);
  return info.scan_info != nullptr && count_of(info.num_scans) == script.size &&
         std::memcmp(info.scan_info, script.scans.data(), script.size * sizeof(ScanInfo)) == 0;
}

void check_script(Compress& info) {
  require(info.num_components <= most_in_scan, JERR_COMPONENT_COUNT, info.num_components, most_in_scan);
  info.progressive_mode = 0;
  if (info.scan_info == nullptr) {
    info.num_scans = 1;
    return;
  }
  require(info.num_scans > 0, JERR_BAD_SCAN_SCRIPT, 0);
  if (info.scan_info->Ss != 0 || info.scan_info->Se != 63) info.progressive_mode = info.optimize_coding = 1;
  ScriptCheck check(info);
  for (int number = 0; number < info.num_scans; ++number) check.take(info.scan_info[number], number + 1);
  check.finish();
}

std::vector<ScanPlan> plan_scans(Compress& info, Size size) {
  const ScanInfo whole = scan_of_all(info.num_components, 63, 0, 0);
  const std::span script(info.scan_info != nullptr ? info.scan_info : &whole, count_of(info.num_scans));
  // From the last, so that the struct is left at the first.
  std::vector<ScanPlan> plans(script.size());
  for (std::size_t i = script.size(); i-- > 0;) plans[i] = select_scan(info, size, script[i]);
  return plans;
}

}  // namespace jfif::libjpeg
