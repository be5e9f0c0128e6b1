// Turns blocks into the symbols of a progressive AC scan (T.81 G.1.2.2 and G.1.2.3). The coders hand them to
// an Output, which counts or writes them:
//
//   output.symbol(symbol, extra_bits, size)   a Huffman symbol, and the `size` bits that follow its code
//   output.bits(bits, count)                  correction bits, at most 63
//   Output::wants_bits                        false if only their number matters
#pragma once

#include <cstdlib>
#include <utility>

#include "entropy/kernels.hpp"
#include "entropy/scan_script.hpp"

namespace jfif::entropy {

/// The most blocks that one symbol can end.
inline constexpr unsigned longest_band_run = 0x7FFF;

/// For a run of blocks whose bands have no further symbols (T.81 table G.1).
template <class Output>
JFIF_ALWAYS_INLINE inline void end_bands(unsigned blocks, Output& output) {
  const auto size = static_cast<unsigned>(std::bit_width(blocks)) - 1;
  output.symbol(size << 4, blocks - (1U << size), size);
}

template <class Output>
class FirstCoder {
 public:
  FirstCoder(const ScanBand& band, Output& output) : band_(band), places_(band.places()), output_(output) {}

  JFIF_ALWAYS_INLINE void add(const Block& block, BitPlane plane) {
    std::uint64_t rest = (plane.higher | plane.set) & places_;
    unsigned next = band_.start;
    if (rest != 0) flush();
    for (; rest != 0; rest &= rest - 1) {
      const auto place = static_cast<unsigned>(std::countr_zero(rest));
      unsigned run = place - std::exchange(next, place + 1);
      for (; run >= 16; run -= 16) output_.symbol(sixteen_zeros, 0, 0);
      const int value = block[place];
      const unsigned magnitude = static_cast<unsigned>(std::abs(value)) >> band_.shift;
      const auto size = static_cast<unsigned>(std::bit_width(magnitude));
      output_.symbol(run << 4 | size, (magnitude ^ static_cast<unsigned>(value >> 15)) & ((1U << size) - 1),
                     size);
    }
    ended_ += next <= band_.end ? 1 : 0;
    if (ended_ == longest_band_run) flush();
  }

  /// Before a restart marker, and at the end.
  JFIF_ALWAYS_INLINE void flush() {
    if (ended_ != 0) end_bands(std::exchange(ended_, 0), output_);
  }

 private:
  ScanBand band_;
  std::uint64_t places_;
  Output& output_;
  unsigned ended_ = 0;
};

/// Coefficients that are already non-zero are not counted in runs. Each gets a correction bit, which follows
/// the next symbol.
template <class Output>
class RefiningCoder {
 public:
  RefiningCoder(const ScanBand& band, Output& output) : places_(band.places()), output_(output) {}

  JFIF_ALWAYS_INLINE void add(const Block& block, BitPlane plane) {
    std::uint64_t ahead = places_;
    std::uint64_t fresh = plane.set & ~plane.higher & places_;
    if (fresh != 0) flush();
    Corrections corrections = corrections_for(plane);
    // Passes the places up to the lowest that `at` has.
    const auto pass = [&](std::uint64_t at) JFIF_ALWAYS_INLINE {
      const std::uint64_t passed = ahead & (at ^ (at - 1));
      const auto count = static_cast<unsigned>(std::popcount(passed & plane.higher));
      corrections.count -= count;
      output_.bits(corrections.bits >> corrections.count & ((std::uint64_t{1} << count) - 1), count);
      ahead ^= passed;
    };
    for (; fresh != 0; fresh &= fresh - 1) {
      std::uint64_t zeros = ahead & ~plane.higher & (fresh - 1) & ~fresh;
      for (; std::popcount(zeros) >= 16; zeros &= ahead) {
        for (int i = 0; i < 15; ++i) zeros &= zeros - 1;
        output_.symbol(sixteen_zeros, 0, 0);
        pass(zeros);
      }
      const bool is_positive = block[static_cast<std::size_t>(std::countr_zero(fresh))] > 0;
      output_.symbol(static_cast<unsigned>(std::popcount(zeros)) << 4 | 1, is_positive ? 1 : 0, 1);
      pass(fresh);
    }
    if (ahead == 0) return;
    if (Output::wants_bits && corrections.count != 0) {
      waiting_.push_back(
          {corrections.bits & ((std::uint64_t{1} << corrections.count) - 1), corrections.count});
    }
    if (++ended_ == longest_band_run) flush();
  }

  JFIF_ALWAYS_INLINE void flush() {
    if (ended_ == 0) return;
    end_bands(std::exchange(ended_, 0), output_);
    for (const Corrections& each : waiting_) output_.bits(each.bits, each.count);
    waiting_.clear();
  }

 private:
  struct Corrections {
    std::uint64_t bits = 0;  // The first is the highest.
    unsigned count = 0;
  };

  [[nodiscard]] JFIF_ALWAYS_INLINE Corrections corrections_for(BitPlane plane) const {
    std::uint64_t rest = plane.higher & places_;
    Corrections corrections{0, static_cast<unsigned>(std::popcount(rest))};
    for (; Output::wants_bits && rest != 0; rest &= rest - 1) {
      corrections.bits = corrections.bits << 1 | (plane.set >> std::countr_zero(rest) & 1);
    }
    return corrections;
  }

  std::uint64_t places_;
  Output& output_;
  unsigned ended_ = 0;
  std::vector<Corrections> waiting_;  // Of the blocks in the run.
};

}  // namespace jfif::entropy
