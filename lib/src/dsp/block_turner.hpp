#pragma once

#include "model/block.hpp"
#include "model/turn.hpp"

namespace jfif::dsp {

/// Turns a block in the DCT domain: transposing swaps the frequencies, and mirroring negates the odd ones.
class BlockTurner {
 public:
  explicit BlockTurner(Turn turn) : transposes_(turn.transposes) {
    for (std::size_t k = 0; k < 64; ++k) {
      const bool odd_across = natural_index[k] % 2 == 1;
      const bool odd_down = natural_index[k] / 8 % 2 == 1;
      signs_[k] = (turn.mirrors_x && odd_across) != (turn.mirrors_y && odd_down) ? -1 : 1;
    }
  }

  void turn(const Block& from, Block& to) const {
    const Block moved = transposes_ ? transposed(from) : from;
    for (std::size_t k = 0; k < 64; ++k) to[k] = static_cast<std::int16_t>(moved[k] * signs_[k]);
  }

  /// For a Block, or the steps that go with it.
  template <class Zigzag>
  static Zigzag transposed(const Zigzag& from) {
    Zigzag to;
#pragma GCC unroll 64
    for (std::size_t k = 0; k < 64; ++k) to[k] = from[zigzag_index[natural_index[k] % 8U * 8U + natural_index[k] / 8U]];
    return to;
  }

 private:
  bool transposes_;
  Block signs_{};
};

}  // namespace jfif::dsp
