#include "formats/png/text.hpp"

#define ZLIB_CONST
#include <zlib.h>

#include <charconv>

#include "util/text.hpp"

namespace jfif::extras {
namespace {

using namespace std::string_view_literals;

constexpr std::string_view raw_prefix = "Raw profile type ";
constexpr std::array raw_kinds{"exif"sv, "app1"sv, "xmp"sv, "icc"sv, "icm"sv, "iptc"sv, "8bim"sv};
constexpr std::string_view xmp_signature = "http://ns.adobe.com/xap/1.0/\0"sv;

/// What follows the first zero byte.
Bytes after_text(Bytes data) {
  return slice(data, static_cast<std::size_t>(std::ranges::find(data, 0) - data.begin()) + 1);
}

/// A line with a name, one with a size, and then hexadecimal digits. Empty if they do not agree.
std::vector<std::uint8_t> from_raw_profile(std::string_view text) {
  text.remove_prefix(std::min(text.find('\n', 1), text.size()));
  text.remove_prefix(std::min(text.find_first_not_of(" \r\n"), text.size()));
  std::size_t size = 0;
  text.remove_prefix(static_cast<std::size_t>(
      std::from_chars(text.data(), text.data() + text.size(), size).ptr - text.data()));
  std::vector<std::uint8_t> bytes;
  for (std::size_t at = 0; bytes.size() < size; at += 2) {
    at = std::min(text.find_first_not_of(" \r\n", at), text.size());
    if (text.size() - at < 2 ||
        std::from_chars(&text[at], &text[at] + 2, bytes.emplace_back(), 16).ptr != &text[at] + 2) {
      return {};
    }
  }
  return bytes;
}

}  // namespace

std::vector<std::uint8_t> PngTextReader::inflated(Bytes data, const std::string& what) {
  // No real metadata that is large also shrinks so far, and a few bytes must not be able to claim megabytes.
  const std::size_t plausible = (4 << 20) + 32 * data.size();
  const std::size_t most = std::min(plausible, std::min(limits_.max_metadata_bytes, SIZE_MAX - 1) + 1);
  for (std::size_t room = 4 * data.size() + 4096;; room *= 4) {
    std::vector<std::uint8_t> result(std::min(room, most));
    uLongf size = result.size();
    const int status = uncompress(result.data(), &size, data.data(), data.size());
    if (status == Z_BUF_ERROR && room < most) continue;
    collector_.count(status == Z_DATA_ERROR ? 0 : size);
    if (status != Z_OK) {
      picture_.remarks.lose(
          "metadata-lost",
          what + (status == Z_BUF_ERROR ? " unpacks to an absurd size" : " is broken") + " and is left out");
    }
    result.resize(status == Z_OK ? size : 0);
    return result;
  }
}

void PngTextReader::take_profile(Bytes chunk) {
  picture_.contents.metadata.icc_profile = inflated(slice(after_text(chunk), 1), "the ICC profile");
}

void PngTextReader::take_exif(Bytes exif) {
  collector_.count(exif.size());
  collector_.take_exif(exif);
}

void PngTextReader::take_text(std::string_view type, Bytes chunk) {
  constexpr std::size_t longest_keyword = 79;
  constexpr std::size_t most_named = 8;
  const Bytes start = slice(chunk, 0, longest_keyword);
  const std::string keyword(start.begin(), std::ranges::find(start, 0));
  const std::string kind =
      keyword.starts_with(raw_prefix) ? lowercase(keyword.substr(raw_prefix.size())) : "";
  const std::string key = kind.empty() ? keyword : kind;
  if ((keyword != png_xmp_keyword && std::ranges::count(raw_kinds, kind) == 0) ||
      std::ranges::count(seen_, key) != 0) {
    if (left_out_.size() < most_named && std::ranges::count(left_out_, keyword) == 0) {
      left_out_.push_back(keyword);
    }
    return;
  }
  seen_.push_back(key);

  Bytes text = after_text(chunk);
  const bool is_packed = type == "zTXt" || (type == "iTXt" && big_at(text, 0, 1) != 0);
  if (type == "zTXt") text = slice(text, 1);
  if (type == "iTXt") text = after_text(after_text(slice(text, 2)));  // A language and a translated keyword.
  const std::vector<std::uint8_t> unpacked =
      is_packed ? inflated(text, "the chunk '" + keyword + "'") : std::vector<std::uint8_t>();
  if (!is_packed) collector_.count(text.size());
  if (is_packed) text = unpacked;
  if (text.empty()) return;
  if (kind.empty()) {
    picture_.contents.metadata.xmp = text_of(text);
  } else if (raw_profiles_.emplace_back(kind, from_raw_profile(text_of(text))).second.empty()) {
    picture_.remarks.lose("metadata-lost", "the chunk '" + keyword + "' is broken and is left out");
  }
}

void PngTextReader::finish() {
  Metadata& metadata = picture_.contents.metadata;
  std::ranges::sort(raw_profiles_);  // So that 8BIM, which holds IPTC too, comes before that.
  for (const auto& [kind, bytes] : raw_profiles_) {
    if (bytes.empty()) continue;
    const bool has_xmp_signature = has_at(bytes, 0, xmp_signature);
    if (kind == "xmp" || has_xmp_signature) {
      if (metadata.xmp.empty()) {
        metadata.xmp = text_of(slice(bytes, has_xmp_signature ? xmp_signature.size() : 0));
      }
    } else if (kind == "exif" || kind == "app1") {
      if (metadata.exif.empty()) take_exif(bytes);
    } else if (kind == "icc" || kind == "icm") {
      if (metadata.icc_profile.empty()) metadata.icc_profile = bytes;
    } else if (metadata.other_segments.empty()) {
      collector_.take_iptc(bytes);
    }
  }
  std::string names;
  for (const std::string& keyword : left_out_) names += (names.empty() ? "" : ", ") + keyword;
  if (!names.empty()) picture_.remarks.note("PNG's text is left out: " + names);
}

}  // namespace jfif::extras
