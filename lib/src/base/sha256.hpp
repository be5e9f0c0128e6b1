#pragma once

#include <array>
#include <string>

#include "base/bytes.hpp"

namespace jfif {

/// FIPS 180-4.
class Sha256 {
 public:
  Sha256();

  void add(Bytes bytes);
  /// The digest, as 64 small hexadecimal digits.
  [[nodiscard]] std::string digits() &&;

 private:
  static constexpr std::size_t block_size = 64;

  void mix(Bytes block);

  std::array<std::uint32_t, 8> state_{};
  std::array<std::uint32_t, 64> constants_{};
  std::vector<std::uint8_t> pending_;  // Less than a block.
  std::uint64_t size_ = 0;
};

}  // namespace jfif
