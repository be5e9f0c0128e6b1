#include "base/input.hpp"

namespace jfif {

std::span<std::uint8_t> Input::room(std::size_t size) {
  assert(!is_closed_);
  // Bytes are moved only to free as many, so that time stays linear however long they wait.
  if (const std::size_t unread = held_.size() - read_; !keeps_all_ && read_ != 0 && read_ >= unread) {
    std::memmove(buffer_.data(), held_.data() + read_, unread);
    held_ = held_.first(unread);
    dropped_ += std::exchange(read_, 0);
  }
  buffer_.grow(held_.size() + size, held_.size());
  held_ = {buffer_.data(), held_.size()};
  return buffer_.span().subspan(held_.size(), size);
}

}  // namespace jfif
