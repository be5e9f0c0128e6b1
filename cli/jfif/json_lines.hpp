// What --json prints in a batch.
#pragma once

#include <mutex>

#include "common/extras.hpp"

namespace jfif::cli {

/// One object, with its fields in the order in which they are added.
class JsonLine {
 public:
  void add_text(const char* name, std::string_view text) { add(name, json_string(text)); }
  void add_number(const char* name, std::integral auto number) { add(name, std::to_string(number)); }
  void add_flag(const char* name, bool value) { add(name, value ? "true" : "false"); }
  void add_remarks(const char* name, std::span<const Warning> remarks);
  void add(const char* name, const std::string& json);

  [[nodiscard]] std::string text() const { return text_ + "}"; }

 private:
  std::string text_;
};

/// Standard output may fail, and the work must go on.
class JsonPrinter {
 public:
  /// Any thread may call it.
  void print(const JsonLine& line);
  /// Throws if a line could not be written.
  void finish() const;

 private:
  std::mutex mutex_;
  std::exception_ptr failure_;
};

}  // namespace jfif::cli
