#include "common/input_file.hpp"

#include <fcntl.h>
#include <sys/stat.h>

namespace jfif::cli {
namespace {

int open_to_read(const std::string& path, [[maybe_unused]] InputFile::DateOfReading date) {
  if (path == "-") return fcntl(STDIN_FILENO, F_DUPFD_CLOEXEC, 3);
#if defined(O_NOATIME)
  const int quietly =
      date == InputFile::DateOfReading::kept ? open(path.c_str(), O_RDONLY | O_CLOEXEC | O_NOATIME) : -1;
  if (quietly >= 0) return quietly;
#endif
  return open(path.c_str(), O_RDONLY | O_CLOEXEC);
}

}  // namespace

InputFile::InputFile(const std::string& path, DateOfReading date) : descriptor_(open_to_read(path, date)) {
  if (!descriptor_.is_open()) throw std::runtime_error("cannot be opened: " + system_cause());
  struct stat status {};
  start_ = lseek(descriptor_.number(), 0, SEEK_CUR);
  if (fstat(descriptor_.number(), &status) == 0 && S_ISREG(status.st_mode) && start_ >= 0 &&
      status.st_size > start_) {
    size_ = static_cast<std::uint64_t>(status.st_size - start_);
  }
}

void InputFile::rewind() {
  if (lseek(descriptor_.number(), start_, SEEK_SET) != start_) {
    throw std::runtime_error("cannot be read again: " + system_cause());
  }
  buffer_.clear();
  next_ = 0;
  bytes_read_ = 0;
  has_ended_ = false;
}

std::uint64_t InputFile::allow_any_order(const Limits& limits) {
  if (!size_) buffer_ = read_rest(limits);
  return bytes_read_ = size_.value_or(buffer_.size());
}

std::size_t InputFile::read_at(std::uint64_t offset, std::span<std::uint8_t> buffer) const {
  if (!size_) {
    const Bytes held = slice(buffer_, offset, buffer.size());
    std::ranges::copy(held, buffer.begin());
    return held.size();
  }
  std::size_t filled = 0;
  while (filled < buffer.size() && offset < *size_) {
    const ssize_t count = pread(descriptor_.number(), &buffer[filled], buffer.size() - filled,
                                start_ + static_cast<off_t>(offset + filled));
    if (count < 0 && errno != EINTR) throw std::runtime_error("cannot be read: " + system_cause());
    if (count == 0) break;
    if (count > 0) filled += static_cast<std::size_t>(count);
  }
  return filled;
}

std::size_t InputFile::read_directly(std::span<std::uint8_t> buffer) {
  std::size_t filled = 0;
  while (filled < buffer.size() && !has_ended_) {
    const ssize_t count = ::read(descriptor_.number(), &buffer[filled], buffer.size() - filled);
    if (count < 0 && errno != EINTR) throw std::runtime_error("cannot be read: " + system_cause());
    has_ended_ = count == 0;
    if (count > 0) filled += static_cast<std::size_t>(count);
  }
  return filled;
}

Bytes InputFile::peek(std::size_t count) {
  if (const std::size_t held = buffer_.size() - next_; held < count && !has_ended_) {
    constexpr std::size_t least_read = 4096;
    buffer_.erase(buffer_.begin(), buffer_.begin() + static_cast<std::ptrdiff_t>(std::exchange(next_, 0)));
    buffer_.resize(std::max(count, least_read));
    buffer_.resize(held + read_directly(std::span(buffer_).subspan(held)));
  }
  return Bytes(buffer_).subspan(next_);
}

std::size_t InputFile::read(std::span<std::uint8_t> buffer) {
  const Bytes held = slice(buffer_, next_, buffer.size());
  std::ranges::copy(held, buffer.begin());
  next_ += held.size();
  const std::size_t count = held.size() + read_directly(buffer.subspan(held.size()));
  bytes_read_ += count;
  return count;
}

int InputFile::get() {
  if (next_ == buffer_.size() && peek(1).empty()) return -1;
  ++bytes_read_;
  return buffer_[next_++];
}

std::vector<std::uint8_t> InputFile::read_rest(const Limits& limits) {
  for (std::uint64_t wanted = size_.value_or(buffer_.size()) + 1; !has_ended_; wanted *= 2) {
    require_memory(wanted, "the file", limits);
    peek(in_memory(wanted));
  }
  buffer_.erase(buffer_.begin(), buffer_.begin() + static_cast<std::ptrdiff_t>(std::exchange(next_, 0)));
  bytes_read_ += buffer_.size();
  return std::exchange(buffer_, {});
}

}  // namespace jfif::cli
