#include "metadata/picture_signs.hpp"

#include "model/markers.hpp"

namespace jfif::metadata {
namespace {

/// Where the first scan's header ends, if segments lead from `at` to one.
std::optional<std::size_t> first_scan(Bytes bytes, std::size_t at) {
  constexpr int most_segments = 64;
  for (int count = 0; count < most_segments && at + 4 <= bytes.size(); ++count) {
    if (bytes[at] != 0xFF || !marker::ends_scan(bytes[at + 1])) break;
    const bool is_scan = bytes[at + 1] == marker::sos;
    at += 2U + read_u16(bytes, at + 2);
    if (is_scan) return std::min(at, bytes.size());
  }
  return std::nullopt;
}

std::size_t count_of(Bytes bytes, std::string_view characters) {
  return static_cast<std::size_t>(std::ranges::count_if(
      text_of(bytes), [&](char each) { return characters.find(each) != std::string_view::npos; }));
}

/// Whether a line's worth of base64 starts with this.
bool holds_base64(Bytes bytes, std::string_view start) {
  constexpr std::size_t line = 60;
  const std::string_view text = text_of(bytes);
  for (std::size_t at = text.find(start); at != std::string_view::npos; at = text.find(start, at + 1)) {
    if (count_of(slice(bytes, at, line), base64_digits) == line) return true;
  }
  return false;
}

bool is_hexadecimal(Bytes bytes) {
  constexpr std::size_t least_digits = 400;
  if (bytes.size() < least_digits) return false;
  const std::size_t letters = count_of(bytes, "abcdefABCDEF");
  return 8 * letters > bytes.size() &&
         20 * (letters + count_of(bytes, "0123456789 \r\n")) > 19 * bytes.size();
}

bool is_utf8(Bytes bytes) {
  int expected = 0;
  for (const std::uint8_t byte : bytes) {
    const int ones = std::countl_one(byte);
    if ((ones == 1) != (expected != 0) || ones > 4) return false;
    expected = ones == 1 ? expected - 1 : std::max(ones - 1, 0);
  }
  return true;
}

}  // namespace

std::optional<Extent> find_jpeg(Bytes bytes, std::size_t from) {
  constexpr auto none = std::string_view::npos;
  const std::string_view text = text_of(bytes);
  for (std::size_t at = text.find("\xD8\xFF", from + 1); at != none; at = text.find("\xD8\xFF", at + 1)) {
    if (const std::optional<std::size_t> data = first_scan(bytes, at + 1)) {
      const std::size_t eoi = text.find("\xFF\xD9", *data);
      return Extent{at - 1, (eoi == none ? bytes.size() : eoi + 2) - (at - 1)};
    }
  }
  return std::nullopt;
}

bool holds_picture(Bytes bytes) {
  return find_jpeg(bytes) || contains(bytes, "\x89PNG\r\n") || holds_base64(bytes, "/9j/") ||
         holds_base64(bytes, "iVBORw0KGgo");
}

bool is_plain_text(Bytes bytes) {
  // Encoded data is long runs of letters and digits. Addresses and lists are too, but have their punctuation.
  constexpr std::size_t long_word = 56;
  constexpr std::size_t longest_address = 400;
  constexpr std::size_t most_in_long_words = 128;
  const bool has_scripts = is_utf8(bytes);  // Some of which put no spaces between words.
  std::size_t in_long_words = 0;
  std::size_t controls = 0;
  for (std::size_t start = 0, at = 0; at <= bytes.size(); ++at) {
    const std::uint8_t byte = at < bytes.size() ? bytes[at] : ' ';
    if (byte > ' ' && (byte <= '~' || !has_scripts)) continue;
    if (byte != 0 && byte < ' ' && (byte < '\t' || byte > '\r')) ++controls;
    const Bytes word = bytes.subspan(start, at - start);
    start = at + 1;
    if (word.size() < long_word || (word.size() <= longest_address && contains(word, "://"))) continue;
    if (12 * count_of(word, ",;|\"") <= word.size()) in_long_words += word.size();
  }
  return in_long_words <= most_in_long_words && controls <= 4 && !is_hexadecimal(bytes) &&
         !holds_picture(bytes);
}

}  // namespace jfif::metadata
