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
  return find_jpeg(bytes) || contains(bytes, "\x89PNG\r\n") || contains(bytes, "/9j/4") ||
         contains(bytes, "/9j/2") || contains(bytes, "iVBORw0KGgo");
}

bool is_plain_text(Bytes bytes) {
  // Encoded data is long runs of letters and digits. Addresses are too, but not so many in a row.
  constexpr std::size_t long_word = 56;
  constexpr std::size_t longest_address = 400;
  constexpr std::size_t most_in_long_words = 128;
  std::size_t in_long_words = 0;
  std::size_t controls = 0;
  for (std::size_t start = 0, at = 0; at <= bytes.size(); ++at) {
    const std::uint8_t byte = at < bytes.size() ? bytes[at] : ' ';
    if (byte > ' ' && byte <= '~') continue;
    if (byte != 0 && byte < ' ' && (byte < '\t' || byte > '\r')) ++controls;
    const Bytes word = bytes.subspan(start, at - start);
    const bool is_address = word.size() <= longest_address && contains(word, "://");
    const bool is_list = std::ranges::count(word, ',') * 12 > std::ssize(word);
    if (word.size() >= long_word && !is_address && !is_list) in_long_words += word.size();
    start = at + 1;
  }
  return in_long_words <= most_in_long_words && controls <= 4 && !holds_picture(bytes);
}

}  // namespace jfif::metadata
