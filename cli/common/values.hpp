// Parses the values of flags. Each parse_ function throws a UsageError that says what would be valid.
#pragma once

#include <array>
#include <charconv>
#include <jfif/transform.hpp>
#include <optional>
#include <string>
#include <vector>

#include "common/failure.hpp"
#include "os/terminal.hpp"
#include "util/heat.hpp"

namespace jfif::cli {

/// The number that is all of the text.
template <class Number, class... Format>
std::optional<Number> whole_text_as(std::string_view text, Format... format) {
  Number value{};
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), value, format...);
  return error == std::errc() && end == text.data() + text.size() ? std::optional(value) : std::nullopt;
}

/// Likewise with a fraction or an exponent, for which libc++ 19 has no from_chars.
std::optional<double> whole_text_as_real(std::string_view text);

std::uint64_t parse_integer(const std::string& text, std::uint64_t least, std::uint64_t most);
double parse_number(const std::string& text, double least, double most);

/// "200K". K, M and G, or KiB and so on, are powers of 1024, and KB, MB and GB powers of 1000.
std::uint64_t parse_size(const std::string& text);
/// "40M". K, M and G are powers of 1000.
std::uint64_t parse_count(const std::string& text);

/// A name, "#rgb", "#rrggbb" or "r,g,b".
Colour parse_colour(const std::string& text);

/// "WxH+X+Y", or "WxH" at the top left.
Rectangle parse_rectangle(const std::string& text);
/// Likewise, but an empty one is left to be refused by whoever knows the picture's size.
Rectangle parse_region(const std::string& text);
/// "WxH", or "N" for both. A side that is left out has no bound.
Size parse_box(const std::string& text);
/// Likewise, with both sides.
Size parse_whole_box(const std::string& text);
/// "400,800,1600".
std::vector<std::uint32_t> parse_widths(const std::string& text);

template <class Value>
using Choices = std::vector<std::pair<std::string, Value>>;

template <class Value>
std::string names_of(const Choices<Value>& choices, const std::string& separator) {
  std::string names;
  for (const auto& choice : choices) names += (names.empty() ? "" : separator) + choice.first;
  return names;
}

template <class Value>
Value parse_choice(const std::string& text, const Choices<Value>& choices) {
  for (const auto& [name, value] : choices) {
    if (name == lowercase(text)) return value;
  }
  throw UsageError("'" + text + "' is not one of " + names_of(choices, ", "));
}

}  // namespace jfif::cli
