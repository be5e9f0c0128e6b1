#pragma once

#include <cstdint>
#include <string>
#include <string_view>

namespace jfif::cli {

/// Text from a file or a file name, made safe to show: invalid UTF-8, control characters and the characters
/// that reorder text become visible escapes.
std::string printable(std::string_view text);

/// The text as JSON has it, in quotes. Invalid UTF-8 becomes U+FFFD.
std::string json_string(std::string_view text);

/// One line to standard error, made printable. Any thread may call it.
void print_message(std::string_view line);

/// Keeps a line at the foot of standard error, below the messages. An empty one removes it.
void set_status_line(std::string line);

/// To standard output, as it is. Throws if it cannot be written.
void print_data(std::string_view text);

bool is_terminal(int descriptor);
/// Whether standard output is a terminal and NO_COLOR does not object.
bool wants_colour();

std::string fixed(double value, int decimals);
std::string padded_left(const std::string& text, std::size_t width);
std::string padded_right(const std::string& text, std::size_t width);
std::string lowercase(std::string text);
/// "1 byte", "2 bytes".
std::string counted(std::uint64_t count, const std::string& noun);

}  // namespace jfif::cli
