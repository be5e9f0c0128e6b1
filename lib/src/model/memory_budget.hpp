#pragma once

#include <jfif/decode.hpp>

#include "base/text.hpp"

namespace jfif {

/// Counts large allocations against Limits::max_memory_bytes, before they are made.
class MemoryBudget {
 public:
  static constexpr std::string_view error_id = "too-much-memory";

  explicit MemoryBudget(const Limits& limits) : limit_(limits.max_memory_bytes) {}

  [[nodiscard]] std::uint64_t left() const { return limit_ - used_; }

  /// The limit may be what another budget has left, so the message names only the excess.
  void claim(std::uint64_t bytes, std::string_view purpose) {
    if (bytes > left()) {
      throw Error(ErrorCode::limit_exceeded,
                  text("with ", purpose, " the work needs at least ", bytes - left(),
                       " bytes more memory than the limit"),
                  0, error_id);
    }
    used_ += bytes;
  }

 private:
  std::uint64_t limit_;
  std::uint64_t used_ = 0;
};

}  // namespace jfif
