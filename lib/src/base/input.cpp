#include "base/input.hpp"

namespace jfif {

void Input::refill(std::size_t wanted) {
  constexpr std::size_t read_size = std::size_t{32} << 10;
  std::size_t held = window_.size();
  if (held != 0 && window_.data() != buffer_.data()) std::memmove(buffer_.data(), window_.data(), held);
  while (held < wanted && source_) {
    // Grown as the bytes arrive, because `wanted` may come from a length that the file only claims.
    buffer_.grow(held + read_size, held);
    const std::span<std::uint8_t> room = buffer_.span().subspan(held);
    const std::size_t count = source_(room);
    if (count > room.size()) throw Error(ErrorCode::invalid_argument, "the source overran its buffer");
    if (count == 0) source_ = nullptr;
    held += count;
  }
  window_ = buffer_.span().first(held);
}

}  // namespace jfif
