// A large picture's pixels are not in cache, and colour conversion alone would wait for them. So kernels
// fetch the pixels that come next, a few cache lines in each turn of their loops, while memory would be idle.
#pragma once

#include <cstdlib>
#include <jfif/image.hpp>
#include <utility>

#include "base/bytes.hpp"

namespace jfif::dsp {

/// The memory of some rows, shared out in order among the blocks or rows that are worked on meanwhile.
class Upcoming {
 public:
  Upcoming() = default;

  /// Those of `count` rows from `first` on that the view has, unless it is small or has wide gaps between
  /// rows.
  Upcoming(const ImageView& view, std::uint32_t first, std::uint32_t count, std::size_t shares) {
    const std::size_t row_size = view.width * bytes_per_pixel(view.format);
    const auto spacing = static_cast<std::size_t>(std::abs(view.stride));
    constexpr std::uint64_t small = 64 << 10;
    if (std::uint64_t{row_size} * view.height < small || spacing > row_size + row_size / 2) return;
    if (first >= view.height || count == 0) return;
    count = std::min(count, view.height - first);
    memory_ = {view.row(view.stride < 0 ? first + count - 1 : first).data(),
               (count - 1) * spacing + row_size};
    share_ = memory_.size() / shares;
  }

  void skip(std::size_t shares) { memory_ = slice(memory_, shares * share_); }

  Bytes take(std::size_t shares) {
    const Bytes taken = slice(memory_, 0, shares * share_);
    skip(shares);
    return taken;
  }

 private:
  Bytes memory_;
  std::size_t share_ = 0;
};

/// Guesses where the rows lie of a caller who shows one at a time. The guess serves only for prefetching.
class RowTrail {
 public:
  /// The rows, with those that are likely to follow them, `count` in all.
  ImageView extended(ImageView rows, std::uint32_t count) {
    const auto address = reinterpret_cast<std::uintptr_t>(rows.data);
    const auto step = static_cast<std::ptrdiff_t>(address - std::exchange(last_, address));
    if (std::exchange(step_, step) != step || step == 0 || rows.height != 1) return rows;
    return {rows.data, rows.width, count, step, rows.format};
  }

 private:
  std::uintptr_t last_ = 0;
  std::ptrdiff_t step_ = 0;
};

/// Asks for some memory in so many even parts.
class Prefetcher {
 public:
  Prefetcher(Bytes memory, std::size_t parts)
      : next_(memory.data()), part_(memory.empty() ? 0 : memory.size() / parts) {}

  JFIF_ALWAYS_INLINE void advance() {
    for (std::size_t at = 0; at < part_; at += 64) prefetch_line(next_, at);
    next_ += part_;
  }

 private:
  const std::uint8_t* next_;
  std::size_t part_;
};

}  // namespace jfif::dsp
