#pragma once

#include <optional>
#include <vector>

#include "common/bytes.hpp"
#include "common/descriptor.hpp"
#include "common/memory_limit.hpp"

namespace jfif::cli {

/// What to call a path in messages.
inline std::string input_name(const std::string& path) {
  return path == "-" ? "standard input" : path;
}

/// A file or pipe that is read from front to back.
class InputFile {
 public:
  enum class DateOfReading : bool { moves, kept };

  /// "-" is standard input. Only Linux can keep the date, and only for the file's owner.
  explicit InputFile(const std::string& path, DateOfReading date = DateOfReading::moves);
  /// For tests and fuzzers.
  explicit InputFile(std::vector<std::uint8_t> content) : has_ended_(true), buffer_(std::move(content)) {}

  /// The next bytes, left unread: at least `count` unless the file ends first.
  Bytes peek(std::size_t count);
  /// Fills the buffer unless the file ends first, and returns the count.
  std::size_t read(std::span<std::uint8_t> buffer);
  /// The next byte, or -1 at the end.
  int get();
  std::vector<std::uint8_t> read_rest(const Limits& limits);

  /// Of a regular file. Others have none.
  [[nodiscard]] std::optional<std::uint64_t> size() const { return size_; }
  /// Only for a file that has a size.
  void rewind();

  /// For a format that points back and forth: allows read_at(), and returns the file's size. A pipe is taken
  /// into memory for that.
  std::uint64_t allow_any_order(const Limits& limits);
  /// Like read(), from this place.
  std::size_t read_at(std::uint64_t offset, std::span<std::uint8_t> buffer) const;

  [[nodiscard]] std::uint64_t bytes_read() const { return bytes_read_; }

 private:
  std::size_t read_directly(std::span<std::uint8_t> buffer);

  Descriptor descriptor_;
  bool has_ended_ = false;
  off_t start_ = 0;  // Standard input may not stand at the start of its file.
  std::optional<std::uint64_t> size_;
  std::vector<std::uint8_t> buffer_;
  std::size_t next_ = 0;
  std::uint64_t bytes_read_ = 0;
};

}  // namespace jfif::cli
