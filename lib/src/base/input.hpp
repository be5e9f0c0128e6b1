#pragma once

#include <jfif/decode.hpp>

#include "base/buffer.hpp"
#include "base/bytes.hpp"

namespace jfif {

/// A file being read from front to back, out of memory or from a Source.
class Input {
 public:
  explicit Input(Bytes file) : file_(file), window_(file) {}
  explicit Input(Source source) : source_(std::move(source)) {}

  /// The bytes from here on: at least `wanted` unless the file ends first. Valid until the next peek.
  Bytes peek(std::size_t wanted) {
    if (window_.size() < wanted && source_) refill(wanted);
    return window_;
  }

  /// Passes bytes that peek() has shown.
  void skip(std::size_t count) {
    window_ = window_.subspan(count);
    offset_ += count;
  }

  [[nodiscard]] std::uint64_t offset() const { return offset_; }
  /// Whether peek() shows all that is left.
  [[nodiscard]] bool is_all_in_view() const { return !source_; }
  /// All of it from the start, or nothing if it comes from a Source.
  [[nodiscard]] Bytes file() const { return file_; }

 private:
  void refill(std::size_t wanted);

  Source source_;  // Empty once it has run dry.
  Buffer<std::uint8_t> buffer_;
  Bytes file_;
  Bytes window_;
  std::uint64_t offset_ = 0;
};

}  // namespace jfif
