#include "image/png_chunks.hpp"

#define ZLIB_CONST
#include <zlib.h>

#include <array>
#include <numeric>

#include "image/row_source.hpp"

namespace jfif::cli {
namespace {

using namespace std::string_view_literals;

constexpr std::string_view xmp_keyword = "XML:com.adobe.xmp\0"sv;

[[noreturn]] void throw_over_limit(std::size_t limit) {
  throw Error(ErrorCode::limit_exceeded,
              "the metadata is over the limit of " + std::to_string(limit) + " bytes", 0,
              "too-much-metadata");
}

/// Empty if the data is broken.
std::vector<std::uint8_t> inflated(Bytes data, std::size_t limit) {
  for (std::size_t room = 4 * data.size() + 4096;; room *= 4) {
    std::vector<std::uint8_t> result(std::min(room, limit));
    uLongf size = result.size();
    const int status = uncompress(result.data(), &size, data.data(), data.size());
    if (status == Z_BUF_ERROR && room >= limit) throw_over_limit(limit);
    if (status == Z_BUF_ERROR) continue;
    result.resize(status == Z_OK ? size : 0);
    return result;
  }
}

/// What follows the first zero byte.
Bytes after_text(Bytes data) {
  return slice(data, static_cast<std::size_t>(std::ranges::find(data, 0) - data.begin()) + 1);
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

void take_chunk(std::string_view type, Bytes data, std::size_t limit, Metadata& metadata,
                std::vector<std::string>& notes) {
  if (type == "pHYs") {
    metadata.density = density_of(data);
  } else if (type == "acTL") {
    notes.emplace_back("only the first frame of the animated PNG is used");
  } else if (type == "iCCP") {
    metadata.icc_profile = inflated(slice(after_text(data), 1), limit);
    if (metadata.icc_profile.empty()) notes.emplace_back("the ICC profile is broken and is ignored");
  } else if (type == "eXIf") {
    if (has_at(data, 0, "Exif\0\0"sv)) data = data.subspan(6);
    if (summarize_exif(data)) return metadata.exif.assign(data.begin(), data.end());
    notes.emplace_back("the Exif data is broken and is ignored");
  } else if (type == "iTXt" && has_at(data, 0, xmp_keyword)) {
    const Bytes text = after_text(after_text(slice(data, xmp_keyword.size() + 2)));
    metadata.xmp = big_at(data, xmp_keyword.size(), 1) == 0 ? text_of(text) : text_of(inflated(text, limit));
  } else if (type == "tEXt" && has_at(data, 0, xmp_keyword)) {
    metadata.xmp = text_of(after_text(data));
  }
}

PngChunk chunk_of(const char* type, std::string_view head, Bytes rest) {
  PngChunk chunk{type, {head.begin(), head.end()}};
  std::ranges::copy(rest, std::back_inserter(chunk.data));
  return chunk;
}

}  // namespace

Metadata read_png_metadata(Bytes file, const Limits& limits, std::vector<std::string>& notes) {
  constexpr std::size_t framing = 12;
  Metadata metadata;
  std::vector<std::string_view> seen;
  for (Bytes rest = slice(file, 8); seen.empty() || seen.back() != "IEND";) {
    const std::size_t size = big_at(rest, 0, 4);
    if (rest.size() < framing + size) throw_cut_off();
    const std::string_view type = text_of(rest.subspan(4, 4));
    if (crc32_z(0, &rest[4], size + 4) != big_at(rest, size + 8, 4)) {
      throw std::runtime_error("the PNG file is corrupt: the checksum of a chunk (" + std::string(type) +
                               ") is wrong");
    }
    // Only the first of each kind counts, which also bounds the time spent inflating.
    const bool is_other_text = type.ends_with("Xt") && !has_at(rest, 8, xmp_keyword);
    constexpr std::array wanted{"pHYs"sv, "acTL"sv, "iCCP"sv, "eXIf"sv, "iTXt"sv, "tEXt"sv, "IEND"sv};
    if (!is_other_text && std::ranges::count(wanted, type) != 0 && std::ranges::count(seen, type) == 0) {
      seen.push_back(type);
      take_chunk(type, rest.subspan(8, size), limits.max_metadata_bytes, metadata, notes);
    }
    rest = rest.subspan(framing + size);
  }
  if (metadata.icc_profile.size() + metadata.exif.size() + metadata.xmp.size() > limits.max_metadata_bytes) {
    throw_over_limit(limits.max_metadata_bytes);
  }
  return metadata;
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
      const std::uint32_t value = is_metric ? pixels_in_metre(along, density.unit) : along;
      for (const int shift : {24, 16, 8, 0}) data += static_cast<char>(value >> shift);
    }
    chunks.push_back(chunk_of("pHYs", data + (is_metric ? '\1' : '\0'), {}));
  }
  if (!metadata.exif.empty()) chunks.push_back(chunk_of("eXIf", "", metadata.exif));
  if (!metadata.xmp.empty()) {
    chunks.push_back(
        chunk_of("iTXt", std::string(xmp_keyword) + std::string(4, '\0'), bytes_of(metadata.xmp)));
  }
  return chunks;
}

}  // namespace jfif::cli
