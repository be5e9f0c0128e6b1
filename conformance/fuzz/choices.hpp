#pragma once

#include "context/context.hpp"

namespace jfif::fuzz {

/// Turns an input's bytes into choices, from the front. When they run out, every choice is the first.
class Choices {
 public:
  explicit Choices(Bytes bytes) : rest_(bytes) {}

  /// From 0 to 255 at most.
  std::uint32_t below(std::size_t end) {
    const std::uint32_t byte = rest_.empty() ? 0 : rest_[0];
    rest_ = slice(rest_, 1);
    return static_cast<std::uint32_t>(byte % end);
  }
  bool one_in(std::size_t count) { return below(count) == count - 1; }
  template <class Item, std::size_t Count>
  Item among(const std::array<Item, Count>& items) {
    return items[below(Count)];
  }

  [[nodiscard]] Bytes rest() const { return rest_; }

  /// The rest, over and over, in memory of exactly this size.
  [[nodiscard]] std::vector<std::uint8_t> filling(std::size_t size) const {
    std::vector<std::uint8_t> bytes(size);
    for (std::size_t at = 0; at < size && !rest_.empty(); at += rest_.size()) {
      std::memcpy(&bytes[at], rest_.data(), std::min(rest_.size(), size - at));
    }
    return bytes;
  }

 private:
  Bytes rest_;
};

/// Lanes start on a few hundred bytes, and a thread's window is 16 KB.
inline constexpr entropy::LaneSizes short_lanes{
    .bytes = 512, .least_overlaps = 4, .least_overlaps_with_pairs = 4, .least_for_tables = 0};

/// One of the vector instruction sets, if the CPU has any.
inline Isa vector_isa(std::size_t choice) {
  static const std::vector<Isa> isas = supported_isas();
  return isas[isas.size() - 1 - choice % std::max<std::size_t>(isas.size() - 1, 1)];
}

}  // namespace jfif::fuzz
