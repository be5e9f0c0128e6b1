#pragma once

#include <jfif/frames.hpp>

#include "dsp/kernels.hpp"
#include "model/block_source.hpp"

namespace jfif::codec {

/// The blocks of a caller's rows of coefficients, on one thread. It throws for an AC value that has no code.
class NaturalBlocks final : public BlockSource {
 public:
  /// A DC value may lie outside its range and still differ little enough from the last. Unless it
  /// `keeps_large_dc`, it clamps those.
  NaturalBlocks(const Frame& frame, std::span<const BlockRows> components, bool keeps_large_dc,
                const dsp::Kernels& kernels, Workspace& workspace);

  std::span<const Block> fetch(McuRange piece, std::span<Block> scratch, unsigned worker) override;
  [[nodiscard]] bool has_clamped() const { return has_clamped_; }

 private:
  void gather(McuRange piece);

  const Frame& frame_;
  std::span<const BlockRows> components_;
  bool keeps_large_dc_;
  const dsp::Kernels& kernels_;
  Buffer<Block> natural_;
  std::vector<std::uint32_t> offsets_;
  bool has_clamped_ = false;
};

}  // namespace jfif::codec
