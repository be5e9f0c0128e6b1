#include "common/values.hpp"

#include <algorithm>
#include <cstdlib>
#include <jfif/encode.hpp>

namespace jfif::cli {
namespace {

/// Numbers with exactly these separators between them.
std::optional<std::vector<std::uint32_t>> separated_numbers(std::string_view text,
                                                            std::string_view separators) {
  std::vector<std::uint32_t> numbers;
  for (std::size_t i = 0; i <= separators.size(); ++i) {
    const std::size_t end = i < separators.size() ? text.find(separators[i]) : text.size();
    const auto number = whole_text_as<std::uint32_t>(text.substr(0, end));
    if (!number || end == std::string_view::npos) return std::nullopt;
    numbers.push_back(*number);
    text.remove_prefix(std::min(end + 1, text.size()));
  }
  return numbers;
}

std::uint64_t parse_with_unit(const std::string& text, const Choices<double>& units,
                              const std::string& example) {
  const std::size_t end = std::min(text.find_first_not_of("0123456789."), text.size());
  const std::optional<double> number = whole_text_as_real(std::string_view(text).substr(0, end));
  const auto unit =
      std::ranges::find(units, lowercase(text.substr(end)), &Choices<double>::value_type::first);
  const double value = number && unit != units.end() ? *number * unit->second : 0;
  if (value < 1 || value > 1e18) throw UsageError("'" + text + "' is not " + example);
  return static_cast<std::uint64_t>(value);
}

}  // namespace

std::optional<double> whole_text_as_real(std::string_view text) {
  // The programs never leave the C locale. strtod would also take spaces, a plus and hexadecimal.
  if (text.empty() || text[0] == '+' || text.find_first_of("xX \t\n\v\f\r") != std::string_view::npos)
    return std::nullopt;
  const std::string terminated(text);
  char* end = nullptr;
  const double value = std::strtod(terminated.c_str(), &end);
  return end == terminated.c_str() + text.size() ? std::optional(value) : std::nullopt;
}

std::uint64_t parse_integer(const std::string& text, std::uint64_t least, std::uint64_t most) {
  const auto value = whole_text_as<std::uint64_t>(text);
  if (value && *value >= least && *value <= most) return *value;
  throw UsageError("'" + text + "' is not a whole number from " + std::to_string(least) + " to " +
                   std::to_string(most));
}

double parse_number(const std::string& text, double least, double most) {
  const auto value = whole_text_as_real(text);
  if (value && *value >= least && *value <= most) return *value;
  throw UsageError("'" + text + "' is not a number from " + fixed(least, 0) + " to " + fixed(most, 0));
}

std::uint64_t parse_size(const std::string& text) {
  return parse_with_unit(text,
                         {{"", 1},
                          {"b", 1},
                          {"k", 0x1p10},
                          {"m", 0x1p20},
                          {"g", 0x1p30},
                          {"kib", 0x1p10},
                          {"mib", 0x1p20},
                          {"gib", 0x1p30},
                          {"kb", 1e3},
                          {"mb", 1e6},
                          {"gb", 1e9}},
                         "a size such as 50000, 200K or 1.5M");
}

std::uint64_t parse_count(const std::string& text) {
  return parse_with_unit(text, {{"", 1}, {"k", 1e3}, {"m", 1e6}, {"g", 1e9}},
                         "a count such as 2000000 or 40M");
}

Colour parse_colour(const std::string& text) {
  const auto from_hex = [](std::uint32_t rgb) {
    return Colour{static_cast<std::uint8_t>(rgb >> 16), static_cast<std::uint8_t>(rgb >> 8),
                  static_cast<std::uint8_t>(rgb)};
  };
  // As CSS has them.
  const Choices<std::uint32_t> names{{"white", 0xFFFFFF},  {"black", 0},         {"gray", 0x808080},
                                     {"grey", 0x808080},   {"red", 0xFF0000},    {"green", 0x008000},
                                     {"blue", 0x0000FF},   {"yellow", 0xFFFF00}, {"cyan", 0x00FFFF},
                                     {"magenta", 0xFF00FF}};
  for (const auto& [name, rgb] : names) {
    if (name == lowercase(text)) return from_hex(rgb);
  }
  if (const auto parts = separated_numbers(text, ",,"); parts && std::ranges::max(*parts) <= 255) {
    return from_hex((*parts)[0] << 16 | (*parts)[1] << 8 | (*parts)[2]);
  }
  std::string digits = text.substr(text.starts_with('#') ? 1 : 0);
  if (digits.size() == 3) digits = {digits[0], digits[0], digits[1], digits[1], digits[2], digits[2]};
  if (const auto rgb = whole_text_as<std::uint32_t>(digits, 16); rgb && digits.size() == 6) {
    return from_hex(*rgb);
  }
  throw UsageError("'" + text + "' is not #rrggbb, #rgb, r,g,b or one of " + names_of(names, ", "));
}

Rectangle parse_region(const std::string& text) {
  const auto numbers =
      separated_numbers(lowercase(text) + (text.find('+') == std::string::npos ? "+0+0" : ""), "x++");
  if (!numbers) throw UsageError("'" + text + "' is not WxH+X+Y, such as 640x480+16+32");
  return {(*numbers)[2], (*numbers)[3], (*numbers)[0], (*numbers)[1]};
}

Rectangle parse_rectangle(const std::string& text) {
  const Rectangle area = parse_region(text);
  if (area.width == 0 || area.height == 0) throw UsageError("'" + text + "' is empty");
  return area;
}

Size parse_box(const std::string& text) {
  const std::size_t cross = lowercase(text).find('x');
  const auto side = [](const std::string& digits) {
    return digits.empty() ? UINT32_MAX : whole_text_as<std::uint32_t>(digits);
  };
  const std::optional<std::uint32_t> width = side(text.substr(0, cross));
  const std::optional<std::uint32_t> height =
      cross == std::string::npos ? width : side(text.substr(cross + 1));
  if (!width || !height || text.size() == (cross == std::string::npos ? 0 : 1)) {
    throw UsageError("'" + text + "' is not a box such as 1600x1200, 1600, 1600x or x1200");
  }
  return {*width, *height};
}

Size parse_whole_box(const std::string& text) {
  const auto sides =
      separated_numbers(lowercase(text), text.find_first_of("xX") == std::string::npos ? "" : "x");
  if (!sides || std::ranges::min(*sides) == 0 || std::ranges::max(*sides) > max_side)
    throw UsageError("'" + text + "' is not a box such as 1200x630 or 256, with sides of 1 to 65500");
  return {sides->front(), sides->back()};
}

std::vector<std::uint32_t> parse_widths(const std::string& text) {
  std::string list = text;
  for (std::size_t at = 0; (at = list.find(", ", at)) != std::string::npos;) list.erase(at + 1, 1);
  const auto widths =
      separated_numbers(list, std::string(static_cast<std::size_t>(std::ranges::count(list, ',')), ','));
  if (!widths || std::ranges::min(*widths) == 0)
    throw UsageError("'" + text + "' is not a list of widths such as 400,800,1600");
  return *widths;
}

}  // namespace jfif::cli
