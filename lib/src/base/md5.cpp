#include "base/md5.hpp"

#include <array>
#include <cmath>

namespace jfif {
namespace {

using State = std::array<std::uint32_t, 4>;
using Sines = std::array<std::uint32_t, 64>;

void mix(State& state, Bytes block, const Sines& sines) {
  constexpr std::array<std::array<int, 4>, 4> rotations{
      {{7, 12, 17, 22}, {5, 9, 14, 20}, {4, 11, 16, 23}, {6, 10, 15, 21}}};
  auto [a, b, c, d] = state;
  for (std::size_t i = 0; i < 64; ++i) {
    const std::size_t round = i / 16;
    const std::uint32_t mixed = State{(b & c) | (~b & d), (d & b) | (~d & c), b ^ c ^ d, c ^ (b | ~d)}[round];
    const std::size_t at = std::array{i, 5 * i + 1, 3 * i + 5, 7 * i}[round] % 16 * 4;
    std::uint32_t word = 0;
    for (std::size_t byte = 4; byte-- > 0;) word = word << 8 | block[at + byte];
    const std::uint32_t next = b + std::rotl(a + mixed + sines[i] + word, rotations[round][i % 4]);
    a = d;
    d = c;
    c = b;
    b = next;
  }
  state = {state[0] + a, state[1] + b, state[2] + c, state[3] + d};
}

}  // namespace

std::string md5_digits(Bytes message) {
  Sines sines{};
  for (std::size_t i = 0; i < sines.size(); ++i) {
    sines[i] = static_cast<std::uint32_t>(std::abs(std::sin(static_cast<double>(i + 1))) * 0x1p32);
  }
  const std::uint64_t bits = std::uint64_t{message.size()} * 8;
  State state{0x67452301, 0xEFCDAB89, 0x98BADCFE, 0x10325476};
  for (; message.size() >= 64; message = message.subspan(64)) mix(state, message, sines);

  std::vector<std::uint8_t> tail(message.begin(), message.end());
  tail.push_back(0x80);
  tail.resize(round_up(tail.size() + 8, 64) - 8);
  for (int shift = 0; shift < 64; shift += 8) tail.push_back(static_cast<std::uint8_t>(bits >> shift));
  for (std::size_t at = 0; at < tail.size(); at += 64) mix(state, Bytes(tail).subspan(at), sines);

  std::string digits;
  for (const std::uint32_t word : state) {
    for (const int shift : {4, 0, 12, 8, 20, 16, 28, 24}) digits += "0123456789ABCDEF"[word >> shift & 15];
  }
  return digits;
}

}  // namespace jfif
