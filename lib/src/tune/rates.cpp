#include "tune/rates.hpp"

#include <algorithm>
#include <cmath>

namespace jfif::tune {
namespace {

/// The length of each symbol's code. One that has not occurred is priced as the rarest that could.
std::array<float, 256> code_lengths(const entropy::SymbolCounts& counts) {
  std::array<float, 256> lengths{};
  unsigned longest = 8;
  entropy::for_each_code(entropy::optimal_table(counts, false, 0),
                         [&](std::uint8_t symbol, std::uint32_t, unsigned length) {
                           lengths[symbol] = static_cast<float>(length);
                           longest = std::max(longest, length);
                         });
  std::ranges::replace(lengths, 0.0F, static_cast<float>(longest + 1));
  return lengths;
}

}  // namespace

Rates::Rates() : end_of_block(3) {
  for (std::size_t size = 0; size < dc.size(); ++size) dc[size] = 3 + static_cast<float>(size);
  for (std::size_t size = 1; size < ac.size(); ++size) {
    for (std::size_t run = 0; run < 64; ++run) {
      ac[size][run] =
          std::min(1.3F + 0.7F * static_cast<float>(size) * (1 + std::sqrt(static_cast<float>(run)) * 2.2F),
                   16.0F) +
          static_cast<float>(size);
    }
  }
}

Rates::Rates(const Tally& tally) {
  const std::array<float, 256> dc_lengths = code_lengths(tally.dc_counts);
  const std::array<float, 256> ac_lengths = code_lengths(tally.ac_counts);
  for (std::size_t size = 0; size < dc.size(); ++size) dc[size] = dc_lengths[size] + static_cast<float>(size);
  for (std::size_t size = 1; size < ac.size(); ++size) {
    for (std::size_t run = 0; run < 64; ++run) {
      const std::size_t sixteens = run / 16;
      ac[size][run] = static_cast<float>(sixteens) * ac_lengths[entropy::sixteen_zeros] +
                      ac_lengths[run % 16 * 16 + size] + static_cast<float>(size);
    }
  }
  end_of_block = ac_lengths[entropy::end_of_block];
}

void Tally::add(const Tally& other) {
  const auto add_each = [](auto& to, const auto& from) {
    std::ranges::transform(to, from, to.begin(), std::plus());
  };
  add_each(dc_counts, other.dc_counts);
  add_each(ac_counts, other.ac_counts);
}

}  // namespace jfif::tune
