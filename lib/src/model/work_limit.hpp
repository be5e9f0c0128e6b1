#pragma once

#include <jfif/decode.hpp>

#include "base/bytes.hpp"
#include "base/text.hpp"

namespace jfif {

/// An arithmetic-coded byte can stand for a quarter of a million decisions, so the length of such a file says
/// nothing about its work. It is allowed so many samples, and as many decisions: some for free, and more for
/// each of its bytes.
class WorkLimit {
 public:
  explicit WorkLimit(const Limits& limits)
      : free_(std::max<std::uint64_t>(std::uint64_t{1} << 27, limits.max_pixels / 4)) {}

  [[nodiscard]] std::uint64_t bytes_for(std::uint64_t work) const {
    return ceil_div(work - std::min(work, free_), for_each_byte);
  }

  /// Throws unless the file up to `offset` pays for these decisions and all before them.
  void spend(std::uint64_t decisions, std::uint64_t offset) {
    decisions_ += decisions;
    if (bytes_for(decisions_) > offset) throw_exceeded(counted(decisions_, "decision"), offset);
  }

  [[noreturn]] static void throw_exceeded(const std::string& work, std::uint64_t offset) {
    throw Error(
        ErrorCode::limit_exceeded,
        "so short an arithmetic-coded file may not have " + work + "; a higher limit on pixels allows more",
        offset, "too-much-work");
  }

 private:
  static constexpr std::uint64_t for_each_byte = 1024;

  std::uint64_t free_;
  std::uint64_t decisions_ = 0;
};

}  // namespace jfif
