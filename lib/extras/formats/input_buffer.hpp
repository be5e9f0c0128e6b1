#pragma once

#include <jfif/extras/input.hpp>

#include "util/bytes.hpp"

namespace jfif::extras {

/// What lies behind an Input, with the further calls that the formats' readers need.
class InputBuffer {
 public:
  /// Without a size, the source is a stream, and ignores the offset.
  InputBuffer(RandomAccessSource source, std::optional<std::uint64_t> size)
      : source_(std::move(source)), size_(size) {}
  static InputBuffer& of(Input& input) { return *input.buffer_; }

  // As in Input.
  Bytes peek(std::size_t count);
  std::size_t read(std::span<std::uint8_t> buffer);
  std::vector<std::uint8_t> read_rest(const Limits& limits);
  [[nodiscard]] std::optional<std::uint64_t> size() const { return size_; }
  [[nodiscard]] std::uint64_t bytes_read() const { return bytes_read_; }

  /// The next byte, or -1 at the end.
  int get();
  /// Only for a file that has a size.
  void rewind() { *this = {std::move(source_), size_}; }
  /// For a format that points back and forth: allows read_at(), and returns the file's size. A stream is
  /// taken into memory for that.
  std::uint64_t allow_random_access(const Limits& limits);
  /// Like read(), from this place.
  [[nodiscard]] std::size_t read_at(std::uint64_t offset, std::span<std::uint8_t> buffer) const;

 private:
  [[nodiscard]] std::size_t fill(std::uint64_t offset, std::span<std::uint8_t> buffer) const;
  std::size_t read_directly(std::span<std::uint8_t> buffer);

  RandomAccessSource source_;
  std::optional<std::uint64_t> size_;
  std::uint64_t position_ = 0;  // In the source.
  bool has_ended_ = false;
  std::vector<std::uint8_t> buffer_;
  std::size_t next_ = 0;
  std::uint64_t bytes_read_ = 0;
};

}  // namespace jfif::extras
