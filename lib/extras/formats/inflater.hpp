#pragma once

#include <memory>

#include "util/bytes.hpp"

namespace jfif::extras {

/// Unpacks a zlib stream (RFC 1950) bit by bit: with ISA-L if that is installed, which is twice as fast, and
/// else with zlib.
class Inflater {
 public:
  enum class State : std::uint8_t { going, ended, broken };

  static std::unique_ptr<Inflater> open();

  Inflater() = default;
  Inflater(const Inflater&) = delete;
  Inflater& operator=(const Inflater&) = delete;
  virtual ~Inflater() = default;

  /// Goes on until either runs out, and leaves in each what it has not used. Both are under 4 GiB. A wrong
  /// checksum counts as broken.
  virtual State inflate(Bytes& input, std::span<std::uint8_t>& output) noexcept = 0;
  /// Once it has ended.
  [[nodiscard]] virtual std::uint32_t checksum() const noexcept = 0;
};

}  // namespace jfif::extras
