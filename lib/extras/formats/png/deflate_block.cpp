#include "formats/png/deflate_block.hpp"

#include <cstring>
#include <numeric>

namespace jfif::extras {
namespace {

constexpr std::size_t end_of_block = 256;

/// Bits in the order in which they are written, from the lowest up.
struct Bits {
  std::uint32_t value = 0;
  std::uint32_t count = 0;
};

struct LengthCode {
  std::size_t letter;
  Bits extra;
};

LengthCode code_for_length(std::size_t length) {
  if (length == DeflateBlock::longest_match) return {285, {}};
  const auto beyond = static_cast<std::uint32_t>(length - 3);
  const auto extra = static_cast<std::uint32_t>(std::bit_width(beyond | 4)) - 3;
  return {257 + 4 * extra + (beyond >> extra), {beyond & ((1U << extra) - 1), extra}};
}

std::uint32_t extra_bits_of_distance(std::size_t code) {
  return code < 4 ? 0 : static_cast<std::uint32_t>(code / 2 - 1);
}

/// Huffman's. Where a code would be too long, rare symbols are taken as less rare.
std::vector<std::uint8_t> code_lengths_for(std::span<const std::uint32_t> counts, unsigned longest) {
  // Not every decoder takes a code of fewer than two symbols, so the first two always have one.
  std::vector<std::size_t> symbols;
  for (std::size_t symbol = 0; symbol < counts.size(); ++symbol) {
    if (counts[symbol] != 0 || symbol < 2) symbols.push_back(symbol);
  }
  std::ranges::sort(symbols, {}, [&](std::size_t symbol) { return std::pair(counts[symbol], symbol); });
  const std::size_t leaves = symbols.size();
  std::vector<std::uint32_t> weights(2 * leaves - 1);
  std::vector<std::size_t> parents(weights.size());
  std::vector<std::uint8_t> depths(weights.size());
  for (std::uint32_t least = 1;; least *= 2) {
    for (std::size_t leaf = 0; leaf < leaves; ++leaf) weights[leaf] = std::max(counts[symbols[leaf]], least);
    for (std::size_t made = leaves, leaf = 0, node = leaves; made < weights.size(); ++made) {
      weights[made] = 0;
      for (int child = 0; child < 2; ++child) {
        const std::size_t lightest =
            node == made || (leaf < leaves && weights[leaf] <= weights[node]) ? leaf++ : node++;
        weights[made] += weights[lightest];
        parents[lightest] = made;
      }
    }
    for (std::size_t node = weights.size() - 1; node-- > 0;)
      depths[node] = static_cast<std::uint8_t>(depths[parents[node]] + 1);
    if (std::ranges::max(depths) <= longest) break;
  }
  std::vector<std::uint8_t> lengths(counts.size());
  for (std::size_t leaf = 0; leaf < leaves; ++leaf) lengths[symbols[leaf]] = depths[leaf];
  return lengths;
}

// RFC 1951 3.2.2. A code starts with its highest bit.
std::vector<Bits> codes_of(Bytes lengths) {
  std::vector<Bits> codes(lengths.size());
  std::uint32_t next = 0;
  for (std::uint32_t length = 1; length <= 15; ++length, next *= 2) {
    for (std::size_t symbol = 0; symbol < lengths.size(); ++symbol) {
      if (lengths[symbol] != length) continue;
      codes[symbol].count = length;
      for (std::uint32_t bit = 0; bit < length; ++bit)
        codes[symbol].value |= (next >> bit & 1) << (length - 1 - bit);
      ++next;
    }
  }
  return codes;
}

class LowFirstWriter {
 public:
  explicit LowFirstWriter(std::uint8_t* out) : next_(out) {}

  /// Up to 56 bits. It writes eight bytes.
  void put(std::uint64_t bits, std::uint32_t count) {
    pending_ |= bits << count_;
    count_ += count;
    auto bytes = std::bit_cast<std::array<std::uint8_t, 8>>(pending_);
    if (std::endian::native == std::endian::big) std::ranges::reverse(bytes);
    std::memcpy(next_, bytes.data(), bytes.size());
    next_ += count_ / 8;
    pending_ >>= count_ / 8 * 8;
    count_ %= 8;
  }
  void put(Bits bits) { put(bits.value, bits.count); }
  void pad() { put(0, (8 - count_) % 8); }

  [[nodiscard]] const std::uint8_t* end() const { return next_; }

 private:
  std::uint8_t* next_;
  std::uint64_t pending_ = 0;
  std::uint32_t count_ = 0;
};

/// RFC 1951 3.2.7, for all the codes of both kinds. Of repeats, only those of zero are worth coding.
void write_code_lengths(Bytes lengths, LowFirstWriter& writer) {
  constexpr std::array<std::size_t, 19> order{16, 17, 18, 0, 8,  7, 9,  6, 10, 5,
                                              11, 4,  12, 3, 13, 2, 14, 1, 15};
  std::vector<LengthCode> steps;
  std::array<std::uint32_t, order.size()> counts{};
  while (!lengths.empty()) {
    const Bytes ahead = slice(lengths, 0, 138);
    const auto zeros =
        static_cast<std::uint32_t>(std::ranges::find_if(ahead, std::identity()) - ahead.begin());
    steps.push_back(zeros >= 11  ? LengthCode{18, {zeros - 11, 7}}
                    : zeros >= 3 ? LengthCode{17, {zeros - 3, 3}}
                                 : LengthCode{lengths[0], {}});
    ++counts[steps.back().letter];
    lengths = lengths.subspan(zeros >= 3 ? zeros : 1);
  }
  const std::vector<Bits> codes = codes_of(code_lengths_for(counts, 7));
  writer.put(order.size() - 4, 4);
  for (const std::size_t letter : order) writer.put(codes[letter].count, 3);
  for (const auto& [letter, extra] : steps) {
    writer.put(codes[letter]);
    writer.put(extra);
  }
}

/// In sixteenths, with straight lines between the powers of two: the C library's may differ in its last bit.
std::size_t logarithm(std::uint32_t value) {
  const auto whole = static_cast<unsigned>(std::bit_width(value | 1)) - 1;
  return 16 * whole + (std::uint64_t{value} << 4 >> whole & 15);
}

std::size_t entropy_of(std::span<const std::uint32_t> counts) {
  const std::size_t of_all = logarithm(std::accumulate(counts.begin(), counts.end(), 0U));
  std::size_t sixteenths = 0;
  for (const std::uint32_t count : counts)
    sixteenths += count * std::max<std::size_t>(of_all - logarithm(count), 16);
  return sixteenths / 16;
}

}  // namespace

DeflateBlock::DeflateBlock(std::span<const Token> tokens) : tokens_(tokens) {
  // A table for each of the three, so that one count need not wait for the last.
  std::array<std::array<std::uint32_t, symbol_count>, 3> counts{};
  for (const Token& token : tokens) {
    ++counts[0][token.symbols[0]];
    ++counts[1][token.symbols[1]];
    ++counts[2][token.symbols[2]];
  }
  for (std::size_t byte = 0; byte < nothing; ++byte)
    letter_counts_[byte] = counts[0][byte] + counts[1][byte] + counts[2][byte];
  letter_counts_[end_of_block] = 1;
  for (std::size_t length = 3; length <= longest_match; ++length) {
    letter_counts_[code_for_length(length).letter] += counts[0][lengths_at + length];
  }
  std::copy_n(&counts[2][distances_at], distance_codes, distance_counts_.begin());
}

std::size_t DeflateBlock::estimated_bits() const {
  std::size_t bits = entropy_of(letter_counts_) + entropy_of(distance_counts_);
  for (std::size_t code = 0; code < distance_codes; ++code)
    bits += distance_counts_[code] * extra_bits_of_distance(code);
  return bits;
}

void DeflateBlock::write(bool is_last, std::vector<std::uint8_t>& out) const {
  std::vector<std::uint8_t> lengths = code_lengths_for(letter_counts_, 15);
  const std::vector<std::uint8_t> distance_lengths = code_lengths_for(distance_counts_, 15);
  const std::vector<Bits> letters = codes_of(lengths);
  const std::vector<Bits> distances = codes_of(distance_lengths);
  lengths.insert(lengths.end(), distance_lengths.begin(), distance_lengths.end());

  // A length's has its extra bits in it. A distance's is followed by the token's.
  std::array<Bits, symbol_count> codes{};
  std::array<std::uint8_t, symbol_count> extra_counts{};
  std::copy_n(letters.begin(), nothing, codes.begin());
  for (std::size_t length = 3; length <= longest_match; ++length) {
    const auto [letter, extra] = code_for_length(length);
    codes[lengths_at + length] = {letters[letter].value | extra.value << letters[letter].count,
                                  letters[letter].count + extra.count};
  }
  for (std::size_t code = 0; code < distance_codes; ++code) {
    codes[distances_at + code] = distances[code];
    extra_counts[distances_at + code] = static_cast<std::uint8_t>(extra_bits_of_distance(code));
  }

  constexpr std::size_t most_in_token = 6;
  constexpr std::size_t most_beside = 1024;
  const std::size_t start = out.size();
  out.resize(start + most_in_token * tokens_.size() + most_beside);
  LowFirstWriter header(&out[start]);
  header.put(0b100, 3);  // Not the last, and with codes of its own.
  header.put(letters.size() - 257, 5);
  header.put(distances.size() - 1, 5);
  write_code_lengths(lengths, header);
  LowFirstWriter writer = header;  // This one can live in registers.
  for (const auto& [symbols, distance_bits] : tokens_) {
    const Bits first = codes[symbols[0]];
    const Bits second = codes[symbols[1]];
    const Bits third = codes[symbols[2]];
    const std::uint64_t rest =
        (std::uint64_t{distance_bits} << third.count | third.value) << second.count | second.value;
    writer.put(rest << first.count | first.value,
               first.count + second.count + third.count + extra_counts[symbols[2]]);
  }
  writer.put(letters[end_of_block]);
  writer.put(is_last ? 1 : 0, 3);
  writer.pad();
  writer.put(0xFFFF0000, 32);
  out.resize(static_cast<std::size_t>(writer.end() - out.data()));
}

}  // namespace jfif::extras
