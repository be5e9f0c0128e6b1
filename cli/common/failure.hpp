#pragma once

#include <cstdint>
#include <jfif/decode.hpp>
#include <stdexcept>
#include <string>

namespace jfif::cli {

/// The last two are a shell's.
enum class Status : std::uint8_t {
  done = 0,
  failed = 1,
  wrong_usage = 2,
  damaged = 3,
  cannot_run_command = 126,
  no_such_command = 127
};

/// Something wrong with the command line.
struct UsageError : std::runtime_error {
  using std::runtime_error::runtime_error;
};

/// A failure that names its own file. Any other exception is about the input being worked on.
struct FileError : std::runtime_error {
  FileError(const std::string& file, const std::string& cause) : std::runtime_error(file + ": " + cause) {}
};

/// The cause of the exception being handled, as one sentence. The limits are the user's, which it may quote.
std::string current_cause(const Limits& limits);

/// Its stable name: the library's, or "failed".
std::string_view current_id();

/// The cause, with the name of the file that it concerns.
std::string current_failure(const std::string& input, const Limits& limits);

/// Runs a program's work, and turns what it throws into a message and an exit status.
int run_program(const char* name, Status (*work)(int, char**), int argc, char** argv) noexcept;

}  // namespace jfif::cli
