// Chooses the AC scans of a progressive frame.
#pragma once

#include "entropy/kernels.hpp"
#include "model/scan.hpp"

namespace jfif::entropy {

/// Which bits of which coefficients an AC scan codes.
struct ScanBand {
  /// As a mask, with place 0 in the lowest bit.
  [[nodiscard]] std::uint64_t places() const { return UINT64_MAX << start & UINT64_MAX >> (63 - end); }

  unsigned start = 1;
  unsigned end = 63;
  /// The lowest bit: T.81's Al.
  unsigned shift = 0;
  /// It adds that bit alone to what earlier scans have coded.
  bool refines = false;
};

/// All the blocks of a frame. AC values must fit 10 bits and DC differences 11, signs aside.
struct WholeFrame {
  const Frame& frame;
  std::span<const Block> blocks;
  const Kernels& kernels;
};

/// One component's blocks, in the order of a scan of its own.
class ComponentRows {
 public:
  ComponentRows(const WholeFrame& whole, std::size_t component)
      : whole_(whole),
        scan_(Scan::of_one(whole.frame, component)),
        order_(whole.frame, scan_),
        planes_(width()) {}

  [[nodiscard]] std::uint32_t width() const { return scan_.mcus_across; }
  [[nodiscard]] std::uint32_t height() const { return scan_.mcus_down; }
  [[nodiscard]] Isa isa() const { return whole_.kernels.isa; }

  /// Takes bit `shift` of each block of a row.
  void slice(std::size_t row, unsigned shift) {
    first_ = &whole_.blocks[order_.row_start(row)];
    whole_.kernels.slice_bits(first_, order_.offsets(), shift, planes_.data());
  }

  /// Calls visit(block, plane) for each block of the row that was sliced.
  template <class Visit>
  void for_each(Visit visit) const {
    const Block* const first = first_;
    const BitPlane* plane = planes_.data();
    for (const std::uint32_t offset : order_.offsets()) visit(first[offset], *plane++);
  }

 private:
  WholeFrame whole_;
  Scan scan_;
  ScanOrder order_;
  std::vector<BitPlane> planes_;
  const Block* first_ = nullptr;
};

/// With its DC scan. Four components then stay below the 100 scans at which Chromium gives up.
inline constexpr std::size_t most_scans_of_component = 20;

/// The scans that code a component's AC coefficients in the fewest bytes, in an order that is valid.
std::vector<ScanBand> choose_scans(ComponentRows& rows);

}  // namespace jfif::entropy
