#include "base/sha256.hpp"

#include <cmath>

namespace jfif {

// FIPS 180-4 4.2.2 and 5.3.3: the first bits of the fractions of the primes' roots.
Sha256::Sha256() {
  const auto fraction = [](double root) {
    return static_cast<std::uint32_t>((root - std::floor(root)) * 0x1p32);
  };
  std::vector<unsigned> primes;
  for (unsigned number = 2; primes.size() < constants_.size(); ++number) {
    if (std::ranges::any_of(primes, [number](unsigned prime) { return number % prime == 0; })) continue;
    if (primes.size() < state_.size()) state_[primes.size()] = fraction(std::sqrt(number));
    constants_[primes.size()] = fraction(std::cbrt(number));
    primes.push_back(number);
  }
}

void Sha256::add(Bytes bytes) {
  size_ += bytes.size();
  append(pending_, bytes);
  const std::size_t whole = pending_.size() - pending_.size() % block_size;
  for (std::size_t at = 0; at < whole; at += block_size) mix(slice(pending_, at, block_size));
  pending_.erase(pending_.begin(), pending_.begin() + static_cast<std::ptrdiff_t>(whole));
}

// FIPS 180-4 6.2.2
void Sha256::mix(Bytes block) {
  using std::rotr;
  std::array<std::uint32_t, 16> words{};
  std::array<std::uint32_t, 8> next = state_;
  JFIF_UNROLL(64)
  for (std::size_t t = 0; t < constants_.size(); ++t) {
    std::uint32_t& word = words[t % 16];
    const std::uint32_t early = words[(t + 1) % 16];
    const std::uint32_t late = words[(t + 14) % 16];
    word = t < 16 ? read_u32(block, 4 * t)
                  : word + (rotr(early, 7) ^ rotr(early, 18) ^ early >> 3) + words[(t + 9) % 16] +
                        (rotr(late, 17) ^ rotr(late, 19) ^ late >> 10);
    const auto [a, b, c, d, e, f, g, h] = next;
    const std::uint32_t first =
        h + (rotr(e, 6) ^ rotr(e, 11) ^ rotr(e, 25)) + (g ^ (e & (f ^ g))) + constants_[t] + word;
    const std::uint32_t second = (rotr(a, 2) ^ rotr(a, 13) ^ rotr(a, 22)) + ((a & b) | (c & (a | b)));
    next = {first + second, a, b, c, d + first, e, f, g};
  }
  for (std::size_t i = 0; i < state_.size(); ++i) state_[i] += next[i];
}

std::string Sha256::digits() && {
  std::vector<std::uint8_t> tail(round_up(pending_.size() + 9, block_size) - pending_.size());
  tail[0] = 0x80;
  store_big_endian(&tail[tail.size() - 8], 8 * size_);
  add(tail);
  std::string digits;
  for (const std::uint32_t word : state_) {
    for (int shift = 28; shift >= 0; shift -= 4) digits += "0123456789abcdef"[word >> shift & 15];
  }
  return digits;
}

}  // namespace jfif
