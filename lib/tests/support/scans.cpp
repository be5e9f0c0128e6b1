#include "support/scans.hpp"

#include <algorithm>

namespace jfif::test {
namespace {

std::string digits(unsigned value, unsigned count) {
  std::string text;
  while (count-- > 0) text += (value >> count & 1) != 0 ? '1' : '0';
  return text;
}

std::vector<unsigned> code_lengths(Codes codes, bool is_ac, std::mt19937& random) {
  if (codes == Codes::all_short) return {1, 3, 3, 4, 4, 5, 5, 5};
  if (codes == Codes::complete) return {2, 2, 3, 3, 4, 4, 5, 5, 5, 5};
  std::vector<unsigned> lengths;
  int space = 1 << 15;
  while (lengths.size() < (is_ac ? 100U : 12U)) {
    const int length = between(random, codes == Codes::all_long ? 11 : 2, 16);
    if (space - (1 << (16 - length)) < 100 - std::ssize(lengths)) continue;
    space -= 1 << (16 - length);
    lengths.push_back(static_cast<unsigned>(length));
  }
  std::ranges::sort(lengths);
  return lengths;
}

struct Table {
  Table(Codes kind, bool is_ac, std::mt19937& random) {
    const std::vector<unsigned> lengths = code_lengths(kind, is_ac, random);
    const bool is_small = kind == Codes::all_short;
    symbols = is_ac ? File{0, 0xF0} : File{0};
    while (symbols.size() < lengths.size()) {
      const auto symbol = static_cast<std::uint8_t>(is_ac ? 16 * between(random, 0, is_small ? 2 : 15) +
                                                                between(random, 1, is_small ? 3 : 10)
                                                          : between(random, 1, 11));
      if (std::ranges::count(symbols, symbol) == 0) symbols.push_back(symbol);
    }
    for (std::size_t i = 1; i < symbols.size(); ++i) std::swap(symbols[i], symbols[random() % (i + 1)]);
    unsigned code = 0;
    for (std::size_t i = 0; i < lengths.size(); ++i) {
      if (i != 0) code = (code + 1) << (lengths[i] - lengths[i - 1]);
      codes.push_back(digits(code, lengths[i]));
      ++counts[lengths[i] - 1];
    }
  }

  [[nodiscard]] const std::string& code_of_zero() const {
    return codes[static_cast<std::size_t>(std::ranges::find(symbols, 0) - symbols.begin())];
  }

  File counts = File(16);
  File symbols;
  std::vector<std::string> codes;
};

std::string random_block(const Table& dc, const Table& ac, std::mt19937& random) {
  const auto spell = [&](const Table& table, std::size_t i) {
    return table.codes[i] + digits(static_cast<unsigned>(random()), table.symbols[i] % 16U);
  };
  std::string bits = spell(dc, random() % dc.symbols.size());
  for (unsigned done = 1; done < 64;) {
    const std::size_t i = random() % ac.symbols.size();
    done += ac.symbols[i] / 16U + 1;
    if (ac.symbols[i] == 0 || done > 64) return bits + ac.code_of_zero();
    bits += spell(ac, i);
  }
  return bits;
}

}  // namespace

File make_file(const RandomScan& scan) {
  std::mt19937 random(scan.seed);
  File file = File{0xFF, 0xD8} + segment(0xDB, File{0} + File(64, 1));
  std::vector<Table> tables;
  for (unsigned i = 0; i < 2U * scan.table_pairs; ++i) {
    const Table& table = tables.emplace_back(scan.codes, i % 2 == 1, random);
    file = file + segment(0xC4, number(i % 2 * 16 + i / 2, 1) + table.counts + table.symbols);
  }
  File frame = File{8} + number(scan.mcus.height * 8 * (scan.sampling[0] % 16U), 2, true) +
               number(scan.mcus.width * 8 * (scan.sampling[0] / 16U), 2, true) +
               number(scan.sampling.size(), 1);
  File header = number(scan.sampling.size(), 1);
  std::vector<std::size_t> pair_of_block;
  for (std::size_t c = 0; c < scan.sampling.size(); ++c) {
    const std::size_t pair = std::min<std::size_t>(c, scan.table_pairs - 1U);
    frame = frame + number(c + 1, 1) + File{scan.sampling[c], 0};
    header = header + number(c + 1, 1) + number(0x11 * pair, 1);
    pair_of_block.insert(pair_of_block.end(), scan.sampling[c] / 16U * (scan.sampling[c] % 16U), pair);
  }
  file = file + segment(0xC1, frame) + segment(0xDD, number(scan.restart_interval, 2, true)) +
         segment(0xDA, header + File{0, 63, 0});

  std::string bits;
  bool is_flat = false;
  for (std::size_t mcu = 0; mcu < std::size_t{scan.mcus.width} * scan.mcus.height; ++mcu) {
    if (mcu != 0 && scan.restart_interval != 0 && mcu % scan.restart_interval == 0) {
      file = std::move(file) + from_bits(bits) + File{0xFF} +
             number(0xD0 + (mcu / scan.restart_interval - 1) % 8, 1);
      bits.clear();
    }
    if (scan.has_flat_stretches && random() % 200 == 0) is_flat = !is_flat;
    for (const std::size_t pair : pair_of_block) {
      const Table& dc = tables[2 * pair];
      const Table& ac = tables[2 * pair + 1];
      bits += is_flat ? dc.code_of_zero() + ac.code_of_zero() : random_block(dc, ac, random);
    }
  }
  return file + from_bits(bits) + File{0xFF, 0xD9};
}

}  // namespace jfif::test
