// Turns blocks into the symbols of a progressive AC scan (T.81 G.1.2.2 and G.1.2.3), and hands them to an
// Output, which counts or writes them:
//
//   output.symbol(symbol, extra_bits, size)   a Huffman symbol, and the `size` bits that follow its code
//   output.correct(bits)                      correction bits, which follow a symbol at once
//   output.defer(bits)                        those of a block in a run, which follow the run's symbol
//   output.end_run()                          that symbol has been given
//   output.pick(bits, mask)                   the Corrections for the places in a mask
#pragma once

#include <cstdlib>
#include <utility>

#include "entropy/kernels.hpp"
#include "entropy/write/scan_band.hpp"

namespace jfif::entropy {

/// Up to 63 bits. The first is the highest.
struct Corrections {
  /// Takes so many from the front.
  JFIF_ALWAYS_INLINE Corrections take(unsigned wanted) {
    count -= wanted;
    const std::uint64_t taken = bits >> count;
    bits ^= taken << count;
    return {taken, wanted};
  }

  std::uint64_t bits = 0;
  unsigned count = 0;
};

template <class Output>
class BandCoder {
 public:
  BandCoder(const ScanBand& band, Output out) : output(out), band_(band), places_(band.places()) {}

  JFIF_ALWAYS_INLINE void add_first(const Block& block, BitPlane plane) {
    std::uint64_t rest = (plane.higher | plane.set) & places_;
    unsigned next = band_.start;
    if (rest != 0) flush();
    for (; rest != 0; rest &= rest - 1) {
      const auto place = static_cast<unsigned>(std::countr_zero(rest));
      unsigned run = place - std::exchange(next, place + 1);
      for (; run >= 16; run -= 16) output.symbol(sixteen_zeros, 0, 0);
      const int value = block[place];
      const unsigned magnitude = static_cast<unsigned>(std::abs(value)) >> band_.shift;
      const auto size = static_cast<unsigned>(std::bit_width(magnitude));
      output.symbol(run << 4 | size, (magnitude ^ static_cast<unsigned>(value >> 15)) & ((1U << size) - 1),
                    size);
    }
    ended_ += next <= band_.end ? 1 : 0;
    if (ended_ == longest_run) flush();
  }

  /// Coefficients that are already non-zero are not counted in runs. Each gets a correction bit instead.
  JFIF_ALWAYS_INLINE void add_refining(const Block& block, BitPlane plane) {
    std::uint64_t ahead = places_;
    std::uint64_t fresh = plane.set & ~plane.higher & places_;
    if (fresh != 0) flush();
    Corrections corrections = output.pick(plane.set, plane.higher & places_);
    // Passes the places up to the lowest that `at` has.
    const auto pass = [&](std::uint64_t at) JFIF_ALWAYS_INLINE {
      const std::uint64_t passed = ahead & (at ^ (at - 1));
      output.correct(corrections.take(static_cast<unsigned>(std::popcount(passed & plane.higher))));
      ahead ^= passed;
    };
    for (; fresh != 0; fresh &= fresh - 1) {
      std::uint64_t zeros = ahead & ~plane.higher & (fresh - 1) & ~fresh;
      for (; std::popcount(zeros) >= 16; zeros &= ahead) {
        for (int i = 0; i < 15; ++i) zeros &= zeros - 1;
        output.symbol(sixteen_zeros, 0, 0);
        pass(zeros);
      }
      const bool is_positive = block[static_cast<std::size_t>(std::countr_zero(fresh))] > 0;
      output.symbol(static_cast<unsigned>(std::popcount(zeros)) << 4 | 1, is_positive ? 1 : 0, 1);
      pass(fresh);
    }
    output.defer(corrections);
    ended_ += ahead != 0 ? 1 : 0;
    if (ended_ == longest_run) flush();
  }

  /// Ends the run of blocks whose bands have no further symbols (T.81 table G.1).
  JFIF_ALWAYS_INLINE void flush() {
    if (ended_ == 0) return;
    const auto size = static_cast<unsigned>(std::bit_width(ended_)) - 1;
    output.symbol(size << 4, std::exchange(ended_, 0) - (1U << size), size);
    output.end_run();
  }

  Output output;

 private:
  static constexpr unsigned longest_run = 0x7FFF;

  ScanBand band_;
  std::uint64_t places_;
  unsigned ended_ = 0;
};

}  // namespace jfif::entropy
