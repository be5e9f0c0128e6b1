// A GIF's first frame, as browsers show it: on a transparent screen.
#include <array>

#include "formats/row_source.hpp"

namespace jfif::extras {
namespace {

[[noreturn]] void throw_corrupt() {
  throw std::runtime_error("the GIF file is corrupt");
}

/// GIF89a appendix F. It needs no clear code to begin with, and a full table stays in use until one comes.
std::vector<std::uint8_t> expand_lzw(Bytes data, unsigned root_bits, std::size_t count) {
  constexpr unsigned most_codes = 4096;
  if (root_bits < 1 || root_bits > 11) throw_corrupt();
  /// Each code stands for a stretch of what has come out so far.
  struct Word {
    std::size_t at = 0;
    std::size_t size = 0;
  };
  std::vector<Word> words(most_codes);
  const unsigned clear = 1U << root_bits;
  unsigned known = clear + 2;
  unsigned bits = root_bits + 1;
  Word previous;
  std::vector<std::uint8_t> indices;
  for (std::size_t at = 0; indices.size() < count;) {
    if (at + bits > 8 * data.size()) throw_corrupt();
    const Bytes window = slice(data, at / 8, 3);
    const unsigned code = little_at(window, 0, window.size()) >> at % 8 & ((1U << bits) - 1);
    at += bits;
    if (code == clear) {
      known = clear + 2;
      bits = root_bits + 1;
      previous = {};
      continue;
    }
    if (previous.size != 0 && known < most_codes) words[known++] = {previous.at, previous.size + 1};
    if (code >= known || code == clear + 1) throw_corrupt();
    previous = {indices.size(), code < clear ? 1 : words[code].size};
    for (std::size_t i = 0; i < previous.size; ++i) {
      indices.push_back(code < clear ? static_cast<std::uint8_t>(code)
                                     : std::uint8_t{indices[words[code].at + i]});
    }
    if (known >= 1U << bits && known < most_codes) ++bits;
  }
  indices.resize(count);
  return indices;
}

class GifReader final : public RowSource {
 public:
  GifReader(const std::vector<std::uint8_t>& file, const Limits& limits) : rest_(file) {
    const Bytes screen = take(13);
    take_palette(screen[10]);
    if (!find_frame()) rest_.empty() ? throw_truncated() : throw_corrupt();
    const Bytes descriptor = take(10);
    frame_ = {little_at(descriptor, 1, 2), little_at(descriptor, 3, 2), little_at(descriptor, 5, 2),
              little_at(descriptor, 7, 2)};
    is_interlaced_ = (descriptor[9] & 0x40) != 0;
    // The screen grows to hold its first frame.
    width = std::max(little_at(screen, 6, 2), frame_.x + frame_.width);
    height = std::max(little_at(screen, 8, 2), frame_.y + frame_.height);
    channels = 4;
    require_size(width, height, limits);
    require_plausible(width, height, file.size(), 3000);
    if (frame_.width == 0 || frame_.height == 0) throw_corrupt();
    take_palette(descriptor[9]);
    if (transparent_) palette_[*transparent_] = {};

    const std::size_t count = in_memory(std::uint64_t{frame_.width} * frame_.height);
    claim_memory(2 * (std::uint64_t{file.size()} + count), "the pixels", limits);
    const unsigned root_bits = take(1)[0];
    indices_ = expand_lzw(join_blocks(), root_bits, count);
    if (std::ranges::any_of(indices_,
                            [&](std::uint8_t index) { return index >= colours_ && index != transparent_; })) {
      remarks.warn("gif-palette",
                   "some pixels' colours are not in the palette, and are taken as transparent");
    }
    if (has_further_frame()) remarks.lose("frames-lost", "only the first frame of the GIF is used");
  }

  void read(std::span<std::uint8_t> rows) override {
    std::ranges::fill(rows, 0);
    for (; !rows.empty(); rows = rows.subspan(row_size()), ++next_row_) {
      if (next_row_ < frame_.y || next_row_ >= frame_.y + frame_.height) continue;
      const Bytes stored = slice(indices_, stored_row(next_row_ - frame_.y) * frame_.width, frame_.width);
      for (std::size_t x = 0; x < stored.size(); ++x) {
        std::ranges::copy(palette_[stored[x]], &rows[4 * (frame_.x + x)]);
      }
    }
  }

 private:
  Bytes take(std::size_t count) {
    if (rest_.size() < count) throw_truncated();
    return std::exchange(rest_, rest_.subspan(count)).first(count);
  }

  void take_palette(unsigned flags) {
    if ((flags & 0x80) == 0) return;
    palette_ = {};
    colours_ = std::size_t{2} << (flags & 7);
    for (std::size_t i = 0; i < colours_; ++i) {
      const Bytes colour = take(3);
      palette_[i] = {colour[0], colour[1], colour[2], 255};
    }
  }

  std::vector<std::uint8_t> join_blocks() {
    std::vector<std::uint8_t> data;
    while (const std::size_t size = take(1)[0]) std::ranges::copy(take(size), std::back_inserter(data));
    return data;
  }

  /// Passes extensions. Returns whether a frame comes next.
  bool find_frame() {
    constexpr std::uint8_t graphic_control = 0xF9;
    while (has_at(rest_, 0, "!")) {
      const std::uint8_t label = take(2)[1];
      const std::vector<std::uint8_t> data = join_blocks();
      if (label == graphic_control && data.size() >= 4) {
        transparent_ = (data[0] & 1) != 0 ? std::optional(data[3]) : std::nullopt;
      }
    }
    return has_at(rest_, 0, ",");
  }

  /// The first is whole, whatever has become of the rest.
  bool has_further_frame() try { return find_frame(); } catch (const std::runtime_error&) {
    return false;
  }

  /// Interlacing stores every eighth row from 0, every eighth from 4, every fourth from 2, and then the odd
  /// ones.
  [[nodiscard]] std::size_t stored_row(std::size_t y) const {
    const auto multiples = [&](std::size_t step) { return (frame_.height + step - 1) / step; };
    if (!is_interlaced_) return y;
    if (y % 4 == 0) return y / 8 + (y % 8 == 0 ? 0 : multiples(8));
    return y % 2 == 0 ? multiples(4) + y / 4 : multiples(2) + y / 2;
  }

  Bytes rest_;  // Only while it is being made.
  Rectangle frame_;
  bool is_interlaced_ = false;
  std::array<std::array<std::uint8_t, 4>, 256> palette_{};
  std::size_t colours_ = 0;
  std::optional<std::uint8_t> transparent_;
  std::vector<std::uint8_t> indices_;
  std::uint32_t next_row_ = 0;
};

}  // namespace

std::unique_ptr<RowSource> open_gif(InputBuffer& file, const Limits& limits) {
  return std::make_unique<GifReader>(file.read_rest(limits), limits);
}

}  // namespace jfif::extras
