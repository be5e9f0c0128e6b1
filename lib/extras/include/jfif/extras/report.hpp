// The forms in which a survey is shown.
#pragma once

#include "report/survey.hpp"

namespace jfif::extras {

struct TextOptions {
  bool with_segments = true;
  bool with_tables = false;
  bool with_colour = false;
};

std::string text_report(const Survey& survey, TextOptions options);

/// One line of ASCII. docs/programs.md lists the fields.
std::string json_report(const Survey& survey);
std::string json_failure(const std::string& name, const std::string& cause, std::string_view id,
                         bool was_to_be_checked);

/// One page that needs no other file and runs no script.
std::string html_report(const Survey& survey, const Limits& limits);

struct Extract {
  std::string name;  // Ours, never taken from the file.
  std::vector<std::uint8_t> content;
};
std::vector<Extract> extracts_of(const Survey& survey);

}  // namespace jfif::extras
