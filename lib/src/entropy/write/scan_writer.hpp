#pragma once

#include "entropy/write/symbol_lister.hpp"

namespace jfif::entropy {

/// Writes the data of a sequential scan of a whole frame (T.81 F.1). Workers turn strips into bit strings on
/// their own, and the calling thread splices those, so threads need no restart markers.
class ScanWriter {
 public:
  ScanWriter(const Frame& frame, const CodeBook& codes, std::size_t restart_interval, const Kernels& kernels,
             Workspace& workspace, Sink sink);

  /// Writes the next whole MCU rows. After the frame's last, it pads the final byte.
  void write(BlockSource& source, McuRange rows);

 private:
  /// A strip's codes, not yet stuffed. Each restart interval in it starts on a byte.
  struct BitString {
    Buffer<std::uint8_t> bytes;
    std::vector<std::size_t> ends{};  // In bits, for each interval. Markers go between them.
    Predictors predictors{};          // After the strip.
  };

  void encode(McuRange strip, BlockSource& source, unsigned worker, BitString& string);
  void splice(BitString& string);
  void append(std::uint8_t* bytes, std::size_t bits);
  void pad();

  const Frame& frame_;
  const CodeBook& codes_;
  const Kernels& kernels_;
  Workspace& workspace_;
  Sink sink_;
  SymbolLister lister_;
  std::array<std::vector<BitString>, 2> batches_;  // One is spliced while the other is made.
  Predictors predictors_{};

  Buffer<std::uint8_t> output_;
  std::size_t output_size_ = 0;
  std::uint8_t carry_ = 0;  // Its low `carry_bits_` bits begin the next byte.
  unsigned carry_bits_ = 0;
  unsigned restarts_ = 0;
};

}  // namespace jfif::entropy
