#include "os/terminal.hpp"

#include <unistd.h>

#include <cstdio>
#include <mutex>

#include "os/output_file.hpp"

namespace jfif::cli {
namespace {

struct ErrorStream {
  std::mutex mutex;
  std::string status_line;
};

ErrorStream& error_stream() {
  static ErrorStream stream;
  return stream;
}

constexpr const char* erase_line = "\r\033[K";

}  // namespace

void print_message(std::string_view line) {
  ErrorStream& stream = error_stream();
  const std::scoped_lock lock(stream.mutex);
  const std::string text =
      (stream.status_line.empty() ? "" : erase_line) + printable(line) + "\n" + stream.status_line;
  std::fputs(text.c_str(), stderr);
}

void set_status_line(std::string line) {
  ErrorStream& stream = error_stream();
  const std::scoped_lock lock(stream.mutex);
  if (line != stream.status_line) std::fputs((erase_line + line).c_str(), stderr);
  stream.status_line = std::move(line);
}

void print_data(std::string_view text) {
  if (text.empty()) return;
  ErrorStream& stream = error_stream();
  const std::scoped_lock lock(stream.mutex);
  const bool shares_screen = !stream.status_line.empty() && is_terminal(Stream::output);
  if (shares_screen) std::fputs(erase_line, stderr);
  write_all(STDOUT_FILENO, bytes_of(text), "standard output");
  if (shares_screen) std::fputs(stream.status_line.c_str(), stderr);
}

void print_remarks(const Remarks& remarks, const std::string& name, bool quiet) {
  const std::string lead = "jfif: " + name + ": ";
  for (const Warning& warning : remarks.warnings) {
    if (quiet && !Remarks::is_damage(warning) && !warning.is_loss) continue;
    print_message(lead + (Remarks::is_damage(warning) ? "damage" : "warning") +
                  (warning.offset == 0 ? "" : " at offset " + std::to_string(warning.offset)) + ": " +
                  warning.message + " [" + std::string(warning.id) + "]");
  }
  if (quiet) return;
  for (const std::string& note : remarks.notes) print_message((lead + "note: ").append(note));
}

bool is_terminal(Stream stream) {
  return isatty(static_cast<int>(stream)) == 1;
}

bool is_smart_terminal(Stream stream) {
  const char* kind = std::getenv("TERM");
  return is_terminal(stream) && (kind == nullptr || std::string_view(kind) != "dumb");
}

bool wants_colour() {
  const char* objection = std::getenv("NO_COLOR");
  return is_smart_terminal(Stream::output) && (objection == nullptr || *objection == '\0');
}

}  // namespace jfif::cli
