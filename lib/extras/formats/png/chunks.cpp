#include "formats/png/chunks.hpp"

#define ZLIB_CONST
#include <zlib.h>

#include <array>
#include <numeric>
#include <set>

#include "formats/png/colour.hpp"
#include "formats/png/text.hpp"
#include "util/text.hpp"

namespace jfif::extras {
namespace {

using namespace std::string_view_literals;

bool is_letter(char character) {
  return (character | 0x20) >= 'a' && (character | 0x20) <= 'z';
}

Density density_of(Bytes data) {
  const std::uint32_t x = big_at(data, 0, 4);
  const std::uint32_t y = big_at(data, 4, 4);
  if (big_at(data, 8, 1) == 1) return density_from_metric(x, y);
  const std::uint32_t divisor = std::max(x, y) > 65535 ? std::gcd(x, y) : 1;
  if (x == 0 || y == 0 || std::max(x, y) / divisor > 65535) return {};
  return {DensityUnit::none, static_cast<std::uint16_t>(x / divisor),
          static_cast<std::uint16_t>(y / divisor)};
}

/// Takes the metadata out of chunk after chunk. Only the first of each kind counts.
class ChunkReader {
 public:
  ChunkReader(RowSource& picture, const Limits& limits) : picture_(picture), text_(picture, limits) {}

  void take(std::string_view type, Bytes data) {
    if (type == "tEXt" || type == "zTXt" || type == "iTXt") return text_.take_text(type, data);
    const auto is_first = [&](std::string_view wanted) {
      return type == wanted && seen_.insert(type).second;
    };
    if (is_first("pHYs")) picture_.contents.metadata.density = density_of(data);
    if (is_first("acTL")) {
      picture_.remarks.lose("frames-lost", "only the first frame of the animated PNG is used");
    }
    if (is_first("eXIf")) text_.take_exif(data);
    if (type == "IDAT") has_pixels_ = true;
    constexpr std::array colour_types{"iCCP"sv, "cICP"sv, "sRGB"sv, "gAMA"sv, "cHRM"sv};
    if (has_pixels_ && std::ranges::count(colour_types, type) != 0 && seen_.insert(type).second) {
      picture_.remarks.warn("colour-invalid",
                            std::string(type) + " comes after the pixels, so it is ignored, as in browsers");
    }
    if (is_first("iCCP")) text_.take_profile(data);
    if (is_first("cICP")) colour_.code_points = data;
    if (is_first("sRGB")) colour_.srgb = data;
    if (is_first("gAMA")) colour_.gamma = data;
    if (is_first("cHRM")) colour_.chromaticities = data;
  }

  void reject(std::string_view type, std::size_t offset) {
    const std::string fault = "the checksum of a chunk (" + std::string(type) + ") is wrong";
    const bool is_needed = type != "IEND" && (type[0] & 0x20) == 0;
    if (is_needed) throw std::runtime_error("the PNG file is corrupt: " + fault);
    constexpr std::array seen_in_picture{"tRNS"sv, "iCCP"sv, "eXIf"sv, "cICP"sv, "gAMA"sv, "cHRM"sv};
    if (std::ranges::count(seen_in_picture, type) != 0) {
      if (seen_.insert(type).second) picture_.remarks.lose("metadata-lost", fault + ", so it is left out");
    } else if (!std::exchange(has_rejected_, true)) {
      picture_.remarks.warn("png-checksum", fault + ", so it is ignored", offset);
    }
  }

  [[nodiscard]] bool has_pixels() const { return has_pixels_; }

  void finish() {
    text_.finish();
    take_png_colour(colour_, picture_);
  }

 private:
  RowSource& picture_;
  PngTextReader text_;
  PngColourChunks colour_;
  std::set<std::string_view> seen_;
  bool has_rejected_ = false;
  bool has_pixels_ = false;
};

PngChunk chunk_of(const char* type, std::string_view head, Bytes rest) {
  PngChunk chunk{type, {head.begin(), head.end()}};
  std::ranges::copy(rest, std::back_inserter(chunk.data));
  return chunk;
}

}  // namespace

void read_png_chunks(Bytes file, const Limits& limits, RowSource& picture) {
  constexpr std::size_t framing = 12;
  ChunkReader reader(picture, limits);
  for (std::size_t at = 8;;) {
    const Bytes rest = slice(file, at);
    const std::size_t size = big_at(rest, 0, 4);
    const std::string_view type = text_of(slice(rest, 4, 4));
    const bool is_cut = rest.size() < framing || rest.size() - framing < size;
    if (is_cut || !std::ranges::all_of(type, is_letter)) {
      if (!is_cut && !reader.has_pixels()) {
        throw std::runtime_error("the PNG file is corrupt: a chunk has no name");
      }
      if (!reader.has_pixels() || type == "IDAT") throw_truncated();
      picture.remarks.warn("png-end",
                           "the file has no IEND chunk, and may lack metadata that followed its pixels", at);
      break;
    }
    crc32_z(0, &rest[4], size + 4) == big_at(rest, size + 8, 4) ? reader.take(type, rest.subspan(8, size))
                                                                : reader.reject(type, at);
    at += framing + size;
    if (type != "IEND") continue;
    if (at != file.size()) {
      picture.remarks.note(counted(file.size() - at, "byte") + " after the end of the PNG file are left out");
    }
    break;
  }
  reader.finish();
}

std::vector<PngChunk> png_chunks_for(const Metadata& metadata) {
  std::vector<PngChunk> chunks;
  if (const Bytes profile = metadata.icc_profile; !profile.empty()) {
    std::vector<std::uint8_t> packed(compressBound(profile.size()));
    uLongf size = packed.size();
    if (compress(packed.data(), &size, profile.data(), profile.size()) != Z_OK) throw std::bad_alloc();
    chunks.push_back(chunk_of("iCCP", "ICC profile\0\0"sv, Bytes(packed).first(size)));
  }
  if (const Density density = metadata.density; density != Density{}) {
    const bool is_metric = density.unit != DensityUnit::none;
    std::string data;
    for (const std::uint16_t along : {density.x, density.y}) {
      data += big_endian(is_metric ? pixels_in_metre(along, density.unit) : along);
    }
    chunks.push_back(chunk_of("pHYs", data + (is_metric ? '\1' : '\0'), {}));
  }
  if (!metadata.exif.empty()) chunks.push_back(chunk_of("eXIf", "", metadata.exif));
  if (!metadata.xmp.empty()) {
    chunks.push_back(
        chunk_of("iTXt", std::string(png_xmp_keyword) + std::string(5, '\0'), bytes_of(metadata.xmp)));
  }
  return chunks;
}

}  // namespace jfif::extras
