#include "formats/input_buffer.hpp"

#include <utility>

#include "util/memory_limit.hpp"

namespace jfif::extras {
namespace {

std::size_t copy_from(Bytes file, std::uint64_t offset, std::span<std::uint8_t> buffer) {
  const Bytes part = slice(file, offset, buffer.size());
  std::ranges::copy(part, buffer.begin());
  return part.size();
}

}  // namespace

std::size_t InputBuffer::fill(std::uint64_t offset, std::span<std::uint8_t> buffer) const {
  std::size_t filled = 0;
  for (std::size_t count = 1; count != 0 && filled < buffer.size(); filled += count) {
    count = source_(offset + filled, buffer.subspan(filled));
    if (count > buffer.size() - filled) {
      throw Error(ErrorCode::invalid_argument, "the source gave more bytes than the buffer holds");
    }
  }
  return filled;
}

std::size_t InputBuffer::read_directly(std::span<std::uint8_t> buffer) {
  if (has_ended_) return 0;
  const std::size_t count = fill(position_, buffer);
  position_ += count;
  has_ended_ = count < buffer.size();
  return count;
}

std::uint64_t InputBuffer::allow_random_access(const Limits& limits) {
  if (!size_) buffer_ = read_rest(limits);
  return bytes_read_ = size_.value_or(buffer_.size());
}

std::size_t InputBuffer::read_at(std::uint64_t offset, std::span<std::uint8_t> buffer) const {
  if (!size_) return copy_from(buffer_, offset, buffer);
  return offset < *size_ ? fill(offset, buffer) : 0;
}

Bytes InputBuffer::peek(std::size_t count) {
  if (const std::size_t held = buffer_.size() - next_; held < count && !has_ended_) {
    constexpr std::size_t least_read = 4096;
    buffer_.erase(buffer_.begin(), buffer_.begin() + static_cast<std::ptrdiff_t>(std::exchange(next_, 0)));
    buffer_.resize(std::max(count, least_read));
    buffer_.resize(held + read_directly(std::span(buffer_).subspan(held)));
  }
  return Bytes(buffer_).subspan(next_);
}

std::size_t InputBuffer::read(std::span<std::uint8_t> buffer) {
  const std::size_t held = copy_from(buffer_, next_, buffer);
  next_ += held;
  const std::size_t count = held + read_directly(buffer.subspan(held));
  bytes_read_ += count;
  return count;
}

int InputBuffer::get() {
  if (next_ == buffer_.size() && peek(1).empty()) return -1;
  ++bytes_read_;
  return buffer_[next_++];
}

std::vector<std::uint8_t> InputBuffer::read_rest(const Limits& limits) {
  for (std::uint64_t wanted = size_.value_or(buffer_.size()) + 1; !has_ended_; wanted *= 2) {
    require_memory(wanted, "the file", limits);
    peek(in_memory(wanted));
  }
  buffer_.erase(buffer_.begin(), buffer_.begin() + static_cast<std::ptrdiff_t>(std::exchange(next_, 0)));
  bytes_read_ += buffer_.size();
  return std::exchange(buffer_, {});
}

Input::Input(Bytes file) : Input(std::bind_front(copy_from, file), file.size()) {}

Input::Input(Source source)
    : buffer_(std::make_unique<InputBuffer>(
          [read = std::move(source)](std::uint64_t /*offset*/, std::span<std::uint8_t> to) {
            return read(to);
          },
          std::nullopt)) {}

Input::Input(RandomAccessSource source, std::uint64_t size)
    : buffer_(std::make_unique<InputBuffer>(std::move(source), size)) {}

Input::Input(Input&&) noexcept = default;
Input& Input::operator=(Input&&) noexcept = default;
Input::~Input() = default;

Bytes Input::peek(std::size_t count) {
  return buffer_->peek(count);
}

std::size_t Input::read(std::span<std::uint8_t> buffer) {
  return buffer_->read(buffer);
}

std::vector<std::uint8_t> Input::read_rest(const Limits& limits) {
  return buffer_->read_rest(limits);
}

std::optional<std::uint64_t> Input::size() const {
  return buffer_->size();
}

std::uint64_t Input::bytes_read() const {
  return buffer_->bytes_read();
}

}  // namespace jfif::extras
