// Sees that a GIF's first frame is whole, and hands it to stb_image.
#include <array>

#include "image/stb_reader.hpp"

namespace jfif::cli {
namespace {

[[noreturn]] void throw_corrupt() {
  throw std::runtime_error("the GIF file is corrupt");
}

/// How many pixels LZW data yields before it ends (GIF89a appendix F).
std::uint64_t count_pixels(Bytes data, unsigned root_bits) {
  constexpr unsigned most_codes = 4096;
  if (root_bits < 1 || root_bits > 11) throw_corrupt();
  const unsigned clear = 1U << root_bits;
  std::array<std::uint16_t, most_codes> lengths{};
  lengths.fill(1);
  unsigned known = clear + 2;
  unsigned bits = root_bits + 1;
  unsigned previous_length = 0;
  std::uint64_t pixels = 0;
  for (std::size_t at = 0; at + bits <= 8 * data.size();) {
    const Bytes window = slice(data, at / 8, 3);
    const unsigned code = little_at(window, 0, window.size()) >> at % 8 & ((1U << bits) - 1);
    at += bits;
    if (code == clear + 1) break;
    if (code == clear) {
      known = clear + 2;
      bits = root_bits + 1;
      previous_length = 0;
      continue;
    }
    if (previous_length != 0 && known < most_codes) {
      lengths[known++] = static_cast<std::uint16_t>(previous_length + 1);
    }
    if (code >= known) throw_corrupt();
    pixels += previous_length = lengths[code];
    if (known == 1U << bits && known < most_codes) ++bits;
  }
  return pixels;
}

class GifWalker {
 public:
  explicit GifWalker(Bytes file) : rest_(file) { skip_palette(take(13)[10]); }

  /// Passes extensions. Returns whether a frame comes next.
  bool find_frame() {
    for (; has_at(rest_, 0, "!"); join_blocks()) take(2);
    return has_at(rest_, 0, ",");
  }

  void verify_frame() {
    const Bytes descriptor = take(10);
    skip_palette(descriptor[9]);
    const unsigned root_bits = take(1)[0];
    const std::uint64_t pixels = std::uint64_t{little_at(descriptor, 5, 2)} * little_at(descriptor, 7, 2);
    if (pixels == 0 || count_pixels(join_blocks(), root_bits) < pixels) throw_corrupt();
  }

  [[nodiscard]] bool at_end() const { return rest_.empty(); }

 private:
  Bytes take(std::size_t count) {
    if (rest_.size() < count) throw_cut_off();
    return std::exchange(rest_, rest_.subspan(count)).first(count);
  }

  void skip_palette(unsigned flags) {
    if ((flags & 0x80) != 0) take(std::size_t{6} << (flags & 7));
  }

  std::vector<std::uint8_t> join_blocks() {
    std::vector<std::uint8_t> data;
    while (const std::size_t size = take(1)[0]) std::ranges::copy(take(size), std::back_inserter(data));
    return data;
  }

  Bytes rest_;
};

}  // namespace

std::unique_ptr<RowSource> open_gif(InputFile& file, const Limits& limits) {
  std::vector<std::uint8_t> content = file.read_rest();
  GifWalker walker(content);
  require_size(little_at(content, 6, 2), little_at(content, 8, 2), limits);
  require_plausible(little_at(content, 6, 2), little_at(content, 8, 2), content.size(), 3000);
  if (!walker.find_frame()) walker.at_end() ? throw_cut_off() : throw_corrupt();
  walker.verify_frame();

  // Browsers ignore the background colour, and stb_image 2.27 would swap its red and blue.
  content[11] = 0;
  std::unique_ptr<RowSource> picture = decode_with_stb(content, 4);
  if (walker.find_frame()) picture->notes.emplace_back("only the first frame of the GIF is used");
  return picture;
}

}  // namespace jfif::cli
