#pragma once

#include <optional>

#include "model/block_source.hpp"

namespace jfif::dsp {

/// For a progressive picture whose lowest frequencies were never sent in full: estimates them from the DC
/// values of the 5x5 blocks around (after T.81 K.8), exactly as libjpeg-turbo 2.1 does.
class BlockSmoother final : public BlockSource {
 public:
  /// How many blocks away it looks.
  static constexpr std::uint32_t reach = 2;

  /// Both spans have an entry for each component.
  static bool is_needed(std::span<const ZigzagSteps> steps, std::span<const PendingBits> pending);

  BlockSmoother(const Frame& frame, const FrameBlocks& coefficients, std::span<const ZigzagSteps> steps,
                std::span<const PendingBits> pending)
      : frame_(frame), coefficients_(coefficients), steps_(steps), pending_(pending) {}

  /// For a scan that may be cut short: once `last_row` is set, the MCU rows after it have only these bits. It
  /// borrows both.
  void fall_back(const std::optional<std::uint32_t>& last_row, std::span<const PendingBits> pending) {
    last_row_ = &last_row;
    earlier_pending_ = pending;
  }

  std::span<const Block> fetch(McuRange piece, std::span<Block> scratch, unsigned worker) override;

 private:
  void smooth(std::size_t component, std::uint32_t x, std::uint32_t y, Block& block) const;

  const Frame& frame_;
  const FrameBlocks& coefficients_;
  std::span<const ZigzagSteps> steps_;
  std::span<const PendingBits> pending_;
  const std::optional<std::uint32_t>* last_row_ = nullptr;
  std::span<const PendingBits> earlier_pending_;
};

}  // namespace jfif::dsp
