#pragma once

#include "base/buffer.hpp"
#include "base/bytes.hpp"

namespace jfif {

/// The bytes of a file that have arrived and have not been read. Nothing here waits for more: a reader that
/// lacks some stops, and is called again.
class Input {
 public:
  /// For bytes that are yet to come.
  Input() = default;
  /// A whole file, which is not copied.
  explicit Input(Bytes file) : held_(file), is_closed_(true) {}

  /// Where to put the next bytes, before commit() says how many there are. Earlier views become invalid.
  std::span<std::uint8_t> room(std::size_t size);
  void commit(std::size_t count) { held_ = {buffer_.data(), held_.size() + count}; }
  void append(Bytes more) {
    std::ranges::copy(more, room(more.size()).begin());
    commit(more.size());
  }
  /// No more will come.
  void close() { is_closed_ = true; }
  /// Whether bytes that have been read stay in file().
  void keep_all(bool keeps) { keeps_all_ = keeps; }

  /// Whether the next `count` bytes are known: they have arrived, or the file ends before them.
  [[nodiscard]] bool has(std::size_t count) const { return held_.size() - read_ >= count || is_closed_; }
  [[nodiscard]] Bytes bytes() const { return held_.subspan(read_); }
  void skip(std::size_t count) {
    assert(count <= bytes().size());
    read_ += count;
  }

  [[nodiscard]] std::uint64_t offset() const { return dropped_ + read_; }
  /// How many bytes have arrived in all.
  [[nodiscard]] std::uint64_t size() const { return dropped_ + held_.size(); }
  [[nodiscard]] bool is_closed() const { return is_closed_; }
  /// Whether it was made from a whole file.
  [[nodiscard]] bool is_whole() const { return is_closed_ && buffer_.size() == 0; }
  /// All that has arrived, or nothing once some of it has been dropped.
  [[nodiscard]] Bytes file() const { return dropped_ == 0 ? held_ : Bytes(); }

 private:
  Buffer<std::uint8_t> buffer_;
  Bytes held_;
  std::size_t read_ = 0;  // Of those held.
  std::uint64_t dropped_ = 0;
  bool is_closed_ = false;
  bool keeps_all_ = false;
};

}  // namespace jfif
