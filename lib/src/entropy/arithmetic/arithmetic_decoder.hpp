#pragma once

#include "entropy/arithmetic/estimates.hpp"
#include "entropy/arithmetic/zero_tail.hpp"
#include "entropy/read/scan_bytes.hpp"

namespace jfif::entropy {

/// A statistics bin. It holds its estimate and not that one's number, which saves a load in each decision:
///
///      31          16 15         8 7          0
///     |      Qe      |  after LPS |  after MPS |
///
/// The states that follow are twice an estimate's number, plus the more probable symbol.
struct Bin {
  static constexpr std::uint32_t packed(std::size_t state) {
    const Estimate& estimate = estimates[state / 2];
    const unsigned mps = state % 2;
    return std::uint32_t{estimate.qe} << 16 | (2U * estimate.after_lps + (mps ^ estimate.switches_mps)) << 8 |
           (2U * estimate.after_mps + mps);
  }

  std::uint32_t word = packed(0);
};

/// Decodes the binary decisions of one restart interval (T.81 D.2). Zeros follow its data, as an encoder may
/// leave those out. It is small, so that a loop can have a copy in registers.
class ArithmeticDecoder {
 public:
  /// The data starts at this position of the window, and what is known of it stops at `end`.
  ArithmeticDecoder(const ScanBytes& bytes, std::uint64_t start, std::uint64_t end, ZeroTail& tail)
      : left_(static_cast<std::int64_t>(end - start)), end_(end), tail_(&tail) {
    look_at(bytes, end);
    if (left_ > 0) refill();
  }

  /// After the window has moved.
  void look_at(const ScanBytes& bytes, std::uint64_t end) {
    left_ += static_cast<std::int64_t>(end - std::exchange(end_, end));
    at_end_ = bytes.at(end);
  }

  /// Where the bits end that have had a say so far.
  [[nodiscard]] std::uint64_t bit() const {
    return 8 * end_ - static_cast<std::uint64_t>(8 * left_ + spare_);
  }
  [[nodiscard]] bool is_past_end() const { return bit() > 8 * end_; }
  /// How many decisions there have been since the last call.
  std::uint64_t take_decisions() { return std::exchange(decisions_, 0); }

  JFIF_ALWAYS_INLINE unsigned decide(Bin& bin) {
    static constexpr auto states = [] {
      std::array<std::uint32_t, 2 * estimates.size()> all{};
      for (std::size_t state = 0; state < all.size(); ++state) all[state] = Bin::packed(state);
      return all;
    }();
    const std::uint32_t word = bin.word;
    const unsigned is_lps = narrow(word >> 16);
    const std::uint32_t next = states[word >> 8 * is_lps & 0xFF];
    bin.word = interval_ < least_interval ? next : word;
    renormalize(false);
    return (word & 1) ^ is_lps;
  }

  /// With an estimate of one half that never changes: for an AC coefficient's sign, or else a bit of DC.
  JFIF_ALWAYS_INLINE unsigned decide_evenly(bool is_sign = true) {
    const unsigned is_lps = narrow(estimates[0].qe);
    renormalize(is_sign);
    return is_lps;
  }

  /// The rest of a magnitude less one that is known to be at least `least`, which is 1 or 2: its category,
  /// from `bins` on, and its lower bits (T.81 figures F.23 and F.24). Zero if the category has no end.
  JFIF_ALWAYS_INLINE unsigned magnitude(Bin* bins, unsigned least) {
    constexpr std::size_t to_bits = 14;
    unsigned top = least;
    for (; decide(*bins) != 0; ++bins) {
      top *= 2;
      if (top == 0x8000) return 0;
    }
    unsigned value = 1;
    while (value < top) value = 2 * value + decide(bins[to_bits]);
    return value;
  }

 private:
  /// Both registers stand this far up, and further bits of the code wait below.
  static constexpr int shift = 47;
  static constexpr std::uint64_t least_interval = std::uint64_t{0x8000} << shift;

  /// Takes the part of the interval that the code lies in, and returns whether that is the less probable
  /// symbol's: the upper one, unless it is the larger. No branch could foresee it.
  JFIF_ALWAYS_INLINE unsigned narrow(std::uint64_t qe) {
    ++decisions_;
    const std::uint64_t upper = qe << shift;
    const std::uint64_t lower = interval_ - upper;
    const bool is_upper = code_ >= lower;
    code_ = std::min(code_, code_ - lower);
    interval_ = is_upper ? upper : lower;
    return is_upper != (lower < upper) ? 1 : 0;
  }

  JFIF_ALWAYS_INLINE void renormalize(bool is_sign) {
    const int count = std::countl_zero(interval_) - 1;
    interval_ <<= count;
    code_ <<= count;
    spare_ -= count;
    if (spare_ < 0) [[unlikely]] {
      if (left_ > 0) return refill();
      if (count != 0) tail_->take(count, is_sign, code_, interval_);
    }
  }

  JFIF_ALWAYS_INLINE void refill() {
    std::uint64_t bytes = load_big_endian(at_end_ - left_) >> 32;
    if (left_ < 4) bytes &= ~(std::uint64_t{UINT32_MAX} >> 8 * left_);
    code_ |= bytes << (shift - 32 - spare_);
    spare_ += 32;
    left_ -= 4;
  }

  std::uint64_t interval_ = 2 * least_interval;  // A
  std::uint64_t code_ = 0;                       // C
  std::int64_t spare_ = -16;  // How many bits wait. Below zero, so many zeros have stood in.
  std::int64_t left_;         // Likewise in bytes.
  std::uint64_t end_;
  ZeroTail* tail_;
  const std::uint8_t* at_end_ = nullptr;
  std::uint64_t decisions_ = 0;
};

/// A DC or lossless difference, and its class, by which the next ones are conditioned.
struct Difference {
  /// Zero, small and large, the last two with either sign (T.81 F.1.4.4.1.2).
  static constexpr std::size_t classes = 5;
  static constexpr std::uint8_t first_large = 3;
  /// The bins of one context, and those of the magnitudes.
  static constexpr std::size_t context_bins = 4;
  static constexpr std::size_t magnitude_bins = 29;

  /// T.81 figure F.19. Returns whether the code was valid.
  JFIF_ALWAYS_INLINE bool read(ArithmeticDecoder& decoder, Bin* context, Bin* magnitudes,
                               const Conditioning& bounds) {
    if (decoder.decide(context[0]) == 0) return true;
    const unsigned is_negative = decoder.decide(context[1]);
    unsigned less_one = decoder.decide(context[2 + is_negative]);
    if (less_one != 0) {
      less_one = decoder.magnitude(magnitudes, 1);
      if (less_one == 0) return false;
    }
    value = static_cast<int>((less_one + 1) ^ (0 - is_negative)) + static_cast<int>(is_negative);
    const unsigned positive_class = less_one >= 1U << bounds.upper ? first_large : 1;
    kind = static_cast<std::uint8_t>(less_one < 1U << bounds.lower >> 1 ? 0 : positive_class + is_negative);
    return true;
  }

  int value = 0;
  std::uint8_t kind = 0;
};

}  // namespace jfif::entropy
