// The tables that clients see in the structs, and the library's forms of them.
#pragma once

#include "geometry.hpp"
#include "memory.hpp"

namespace jfif::libjpeg {

/// For each place in zigzag order, 8 * row + column. The 16 after those are 63, as clients may run over.
inline constexpr std::array<int, 80> natural_order = [] {
  std::array<int, 80> order{};
  order.fill(63);
  // Diagonal after diagonal, upwards on the even ones.
  const auto rank_of = [](int at) {
    return std::pair(at / 8 + at % 8, (at / 8 + at % 8) % 2 == 0 ? at % 8 : at / 8);
  };
  for (int at = 0; at < 64; ++at) order[count_of(at)] = at;
  std::sort(order.begin(), order.begin() + 64, [&](int a, int b) { return rank_of(a) < rank_of(b); });
  return order;
}();

/// Makes one if the slot is empty.
template <class Table>
Table& table_in(Common& info, Table*& slot) {
  if (slot == nullptr) slot = make_in<Table>(info, Pool::permanent);
  return *slot;
}

/// Throws `lacking` if there is none.
template <class Table>
Table& defined_table(const std::array<Table*, table_slots>& tables, int slot, Message lacking) {
  require(slot >= 0 && slot < table_slots && tables[count_of(slot)] != nullptr, lacking, slot);
  return *tables[count_of(slot)];
}

template <class Info>
auto& code_tables_of(Info& info, bool is_ac) {
  return is_ac ? info.ac_huff_tbl_ptrs : info.dc_huff_tbl_ptrs;
}

/// Throws unless it is a code as T.81 C has it, with no symbol over `largest`.
HuffmanTable checked_table(const CodeTable& table, bool is_ac, int slot, int largest);

/// It has then not been sent.
void store(const HuffmanTable& from, CodeTable& to);

/// Annex K's, for slots 0 and 1.
const HuffmanTable& default_codes(bool is_ac, bool chroma);

/// Puts those into the struct: all four, or only where it has none.
template <class Info>
void store_default_codes(Info& info, bool replaces) {
  for (const bool is_ac : {false, true}) {
    for (const bool chroma : {false, true}) {
      CodeTable*& slot = code_tables_of(info, is_ac)[chroma ? 1 : 0];
      if (replaces || slot == nullptr) store(default_codes(is_ac, chroma), table_in(info, slot));
    }
  }
}

/// Which kinds of Huffman table a scan is coded with.
struct TableUse {
  bool dc = true;
  bool ac = true;
};

template <class Info>
TableUse tables_used_by(const Info& info) {
  return info.progressive_mode != 0 ? TableUse{info.Ss == 0 && info.Ah == 0, info.Ss != 0} : TableUse{};
}

/// The struct's current scan, with the tables in `use`. It calls nothing back.
template <class Info>
ScanPlan plan_of(const Info& info, TableUse use, int largest_dc_symbol = 15) {
  ScanPlan plan{.header = {{},
                           static_cast<Byte>(info.Ss),
                           static_cast<Byte>(info.Se),
                           static_cast<Byte>(info.Ah),
                           static_cast<Byte>(info.Al)},
                .restart_interval = static_cast<std::uint16_t>(std::min(info.restart_interval, 65535U))};
  plan.header.components.reserve(most_in_scan);
  plan.tables.reserve(table_slots);
  const auto add = [&](bool is_ac, int slot) {
    const CodeTable& table = defined_table(code_tables_of(info, is_ac), slot, JERR_NO_HUFF_TABLE);
    if (std::ranges::none_of(
            plan.tables, [&](const HuffmanTable& each) { return each.is_ac == is_ac && each.slot == slot; }))
      plan.tables.push_back(checked_table(table, is_ac, slot, is_ac ? 255 : largest_dc_symbol));
  };
  for (const ComponentInfo* each : members_of(info)) {
    plan.header.components.push_back({static_cast<Byte>(each - info.comp_info),
                                      static_cast<Byte>(each->dc_tbl_no),
                                      static_cast<Byte>(each->ac_tbl_no)});
    if (use.dc) add(false, each->dc_tbl_no);
    if (use.ac) add(true, each->ac_tbl_no);
  }
  return plan;
}

template <class Info>
void reset_conditioning(Info& info) {
  info.arith_dc_L.fill(Conditioning().lower);
  info.arith_dc_U.fill(Conditioning().upper);
  info.arith_ac_K.fill(Conditioning().last_low_place);
}

/// JFIF 1.01, with square pixels.
template <class Info>
void reset_jfif_header(Info& info) {
  info.JFIF_major_version = info.JFIF_minor_version = 1;
  info.density_unit = 0;
  info.X_density = info.Y_density = 1;
}

}  // namespace jfif::libjpeg
