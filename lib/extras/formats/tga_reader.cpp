// Sees that a TGA file is whole, and hands it to stb_image.
#include "formats/stb_reader.hpp"

namespace jfif::extras {
namespace {

struct Palette {
  std::size_t first = 0;
  std::size_t count = 0;  // Zero for direct colour.
};

void verify_pixels(Bytes data, std::uint64_t pixels, std::size_t pixel_size, bool has_runs, Palette palette) {
  while (pixels != 0) {
    if (data.empty()) throw_truncated();
    const std::uint64_t count = has_runs ? std::min<std::uint64_t>(data[0] % 128U + 1, pixels) : pixels;
    const std::uint64_t size = (has_runs && data[0] >= 128 ? 1 : count) * pixel_size;
    data = data.subspan(has_runs ? 1 : 0);
    if (data.size() < size) throw_truncated();
    for (std::size_t at = 0; palette.count != 0 && at < size; at += pixel_size) {
      if (little_at(data, at, pixel_size) >= palette.count) {
        throw std::runtime_error("the TGA file is corrupt: a pixel's colour is not in the palette");
      }
    }
    data = slice(data, size);
    pixels -= count;
  }
}

/// What the extension area of TGA 2.0 says that the fourth channel is.
enum class Attribute : std::uint8_t { unsaid, not_alpha, alpha, premultiplied };

Attribute attribute_of(Bytes file) {
  constexpr std::size_t footer_size = 26;
  constexpr std::size_t area_size = 495;
  if (file.size() < footer_size || !has_at(file.last(footer_size), 8, "TRUEVISION-XFILE")) {
    return Attribute::unsaid;
  }
  const std::uint32_t at = little_at(file.last(footer_size), 0, 4);
  const Bytes area = slice(file, at, area_size);
  if (at == 0 || area.size() < area_size || little_at(area, 0, 2) < area_size || area.back() > 4) {
    return Attribute::unsaid;
  }
  return area.back() <= 2   ? Attribute::not_alpha
         : area.back() == 3 ? Attribute::alpha
                            : Attribute::premultiplied;
}

/// Where nothing says what it is, one that is zero throughout is only unused.
void resolve_alpha(StoredRows& picture, Attribute attribute) {
  picture.is_premultiplied = attribute == Attribute::premultiplied;
  const std::size_t channels = picture.channels;
  std::vector<std::uint8_t>& samples = picture.samples;
  for (std::size_t at = channels - 1; at < samples.size() && attribute != Attribute::not_alpha;
       at += channels) {
    if (attribute != Attribute::unsaid || samples[at] != 0) return;
  }
  for (std::size_t at = channels - 1; at < samples.size(); at += channels) samples[at] = 255;
  picture.remarks.note("the extra channel is not alpha, and is left out");
}

}  // namespace

std::unique_ptr<RowSource> open_tga(InputBuffer& file, const Limits& limits) {
  constexpr std::size_t header_size = 18;
  const std::vector<std::uint8_t> content = file.read_rest(limits);
  const std::uint32_t width = little_at(content, 12, 2);
  const std::uint32_t height = little_at(content, 14, 2);
  require_size(width, height, limits);
  const Palette palette =
      content[1] == 0 ? Palette{} : Palette{little_at(content, 3, 2), little_at(content, 5, 2)};
  if (content[1] != 0 && (palette.first != 0 || palette.count == 0)) {
    throw std::runtime_error("TGA with a partial palette is not supported");
  }
  const std::size_t palette_size = palette.count * ((content[7] + 7U) / 8);
  verify_pixels(slice(content, header_size + content[0] + palette_size), std::uint64_t{width} * height,
                (content[16] + 7U) / 8, content[2] >= 8, palette);

  const bool is_gray = content[2] % 8 == 3;
  const Attribute attribute = attribute_of(content);
  const bool has_alpha = content[17] % 16 != 0 || (palette.count != 0 && content[7] == 32) ||
                         (content[16] == 32 && attribute >= Attribute::alpha);
  const unsigned channels = (is_gray ? 1U : 3U) + (has_alpha ? 1U : 0U);
  const std::uint64_t size = std::uint64_t{width} * height * channels;
  require_memory(content.size() + 2 * size, "the pixels", limits);
  std::unique_ptr<StoredRows> picture = decode_with_stb(content, channels);
  picture->bytes_held = size;
  if (has_alpha) resolve_alpha(*picture, attribute);
  // stb_image does not know that rows can run from right to left.
  for (std::size_t y = 0; (content[17] & 0x10) != 0 && y < height; ++y) {
    const std::span row = std::span(picture->samples).subspan(y * picture->row_size(), picture->row_size());
    for (std::size_t x = 0; x < width / 2; ++x) {
      std::ranges::swap_ranges(row.subspan(x * channels, channels), row.last((x + 1) * channels));
    }
  }
  return picture;
}

}  // namespace jfif::extras
