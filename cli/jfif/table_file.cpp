#include "jfif/table_file.hpp"

#include <cmath>

#include "common/values.hpp"

namespace jfif::cli {
namespace {

using namespace std::string_view_literals;

/// To UTF-8, with the typographic spaces as plain ones. Beyond that only ASCII matters outside comments.
std::string as_plain_text(Bytes content) {
  const bool is_little =
      has_at(content, 0, "\xFF\xFE") || (content.size() >= 2 && content[0] != 0 && content[1] == 0);
  const bool is_big =
      has_at(content, 0, "\xFE\xFF") || (content.size() >= 2 && content[0] == 0 && content[1] != 0);
  std::string text(is_little || is_big ? ""sv : text_of(content));
  for (std::size_t at = 0; (is_little || is_big) && at + 1 < content.size(); at += 2) {
    const std::uint32_t unit = number_at(content, at, 2, is_big ? std::endian::big : std::endian::little);
    const bool is_blank = unit == 0xFEFF || unit == 0xA0 || unit == 0x202F;
    text += is_blank ? ' ' : static_cast<char>(unit < 0x80 ? unit : '?');
  }
  for (const std::string_view blank :
       {"\xEF\xBB\xBF"sv, "\xC2\xA0"sv, "\xE2\x80\xAF"sv, "\xA0"sv, "\x1A"sv}) {
    for (std::size_t at = text.find(blank); at != std::string::npos; at = text.find(blank, at)) {
      text.replace(at, blank.size(), blank.size(), ' ');
    }
  }
  return text;
}

std::vector<std::string_view> words_of(std::string_view line) {
  constexpr std::string_view separators = " \t\f\v,;|\"'{}[]";
  std::vector<std::string_view> words;
  for (std::size_t at = line.find_first_not_of(separators); at != std::string_view::npos;) {
    const std::size_t end = line.find_first_of(separators, at);
    words.push_back(line.substr(at, end - at));
    at = line.find_first_not_of(separators, end);
  }
  return words;
}

/// It has words, and too few numbers to be a row with a slip in it.
bool is_title(std::span<const std::string_view> words) {
  const auto is_name = [](std::string_view word) {
    return !whole_text_as_real(word) &&
           (word.find_first_not_of("0123456789.+-") != std::string_view::npos || word.starts_with("--"));
  };
  const auto is_number = [](std::string_view word) { return whole_text_as_real(word).has_value(); };
  return std::ranges::any_of(words, is_name) && std::ranges::count_if(words, is_number) < 4;
}

std::uint16_t parse_step(std::string_view word, std::size_t line) {
  // Spreadsheets and NumPy write whole numbers as 16.0 or 1.6e+01. But 1.000 may as well be a thousand.
  const bool is_ambiguous = word.size() > 4 && word.ends_with(".000");
  const double step = whole_text_as_real(word).value_or(0);
  if (!is_ambiguous && step >= 1 && step <= 32767 && step == std::floor(step)) {
    return static_cast<std::uint16_t>(step);
  }
  throw std::runtime_error("line " + std::to_string(line) + ": '" + std::string(word.substr(0, 40)) +
                           "' is not a whole number from 1 to 32767 (a comment starts with #)");
}

}  // namespace

std::vector<QuantizationSteps> parse_table_file(Bytes content) {
  const std::string whole = as_plain_text(content);
  std::vector<std::uint16_t> steps;
  std::string titles;
  std::string_view text = whole;
  for (std::size_t number = 1; !text.empty(); ++number) {
    std::string_view line = text.substr(0, text.find_first_of("\r\n"));
    text.remove_prefix(
        std::min(line.size() + (text.substr(line.size()).starts_with("\r\n") ? 2 : 1), text.size()));
    line = line.substr(0, std::min(line.find('#'), line.find("//")));
    const std::vector<std::string_view> words = words_of(line);
    if (steps.size() % 64 == 0 && is_title(words)) {
      if (titles.size() < 40) titles += " " + std::to_string(number);
      continue;
    }
    for (const std::string_view word : words) steps.push_back(parse_step(word, number));
  }
  if (steps.empty() || steps.size() % 64 != 0 || steps.size() > 192) {
    throw std::runtime_error("it has " + std::to_string(steps.size()) +
                             " numbers, and one to three tables need 64, 128 or 192" +
                             (titles.empty() ? "" : "; taken for a title: line" + titles));
  }
  std::vector<QuantizationSteps> tables(steps.size() / 64);
  for (std::size_t i = 0; i < steps.size(); ++i) tables[i / 64][i % 64] = steps[i];
  return tables;
}

QuantizationSteps linear_table(double factor) {
  QuantizationSteps steps{};
  for (std::size_t i = 0; i < 64; ++i) {
    const std::size_t diagonal = i / 8 + i % 8;
    steps[i] = static_cast<std::uint16_t>(std::lround(1 + static_cast<double>(diagonal) * factor));
  }
  return steps;
}

}  // namespace jfif::cli
