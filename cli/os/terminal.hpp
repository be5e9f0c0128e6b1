#pragma once

#include "common/extras.hpp"

namespace jfif::cli {

/// One line to standard error, made printable. Any thread may call it.
void print_message(std::string_view line);

/// Keeps a line at the foot of standard error, below the messages. An empty one removes it.
void set_status_line(std::string line);

/// To standard output, as it is. Throws if it cannot be written.
void print_data(std::string_view text);

/// Damage and losses are printed even when `quiet`.
void print_remarks(const Remarks& remarks, const std::string& name, bool quiet);

enum class Stream : std::uint8_t { output = 1, error = 2 };

bool is_terminal(Stream stream);
/// Whether it is a terminal that can redraw a line.
bool is_smart_terminal(Stream stream);
/// Whether standard output is a terminal and NO_COLOR does not object.
bool wants_colour();

}  // namespace jfif::cli
