#pragma once

#include "base/task_runner.hpp"
#include "entropy/kernels.hpp"
#include "model/scan.hpp"

namespace jfif::entropy {

/// All the blocks of a frame, and what to code them with. AC values must fit 10 bits and DC differences 11,
/// signs aside.
struct WholeFrame {
  const Frame& frame;
  std::span<const Block> blocks;
  const Kernels& kernels;
  TaskRunner& pool;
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

  /// Takes bit `shift` of each block of a row. Every pass over the rows comes by here, so it looks for
  /// cancellation.
  void slice(std::size_t row, unsigned shift) {
    whole_.pool.throw_if_cancelled();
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

}  // namespace jfif::entropy
