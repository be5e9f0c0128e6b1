#include "input.hpp"

#include <fcntl.h>
#include <poll.h>
#include <sys/stat.h>
#include <unistd.h>

#include <system_error>

namespace jfif::python {
namespace {

constexpr std::size_t chunk_size = 64 << 10;

[[noreturn]] void throw_errno() {
  throw std::system_error(errno, std::generic_category());
}

bool is_path(nb::handle object) {
  return nb::isinstance<nb::str>(object) ||
         (!Buffer::is_offered_by(object) && nb::hasattr(object, "__fspath__"));
}

std::string encoded_path(nb::handle path) {
  PyObject* bytes = nullptr;
  const auto convert = [&] { return PyUnicode_FSConverter(path.ptr(), static_cast<void*>(&bytes)); };
  if (sleeping_at_exit(convert) == 0) throw nb::python_error();
  return nb::steal<nb::bytes>(bytes).c_str();
}

}  // namespace

bool is_stream(nb::handle object) {
  return !Buffer::is_offered_by(object) && nb::hasattr(object, "read");
}

Buffer read_from(nb::handle stream, std::size_t most) {
  const nb::object chunk = call(stream.attr("read"), most);
  if (nb::isinstance<nb::str>(chunk)) throw WrongType("the file must be open in binary mode, 'rb'");
  if (!Buffer::is_offered_by(chunk)) throw WrongType("what the file's read() returns", "bytes", chunk);
  return Buffer(chunk);
}

Input::Input(nb::handle data, const Limits& limits) : limits_(limits) {
  if (Buffer::is_offered_by(data)) {
    lent_.emplace(data);
  } else if (is_stream(data)) {
    append(read_from(data, 0).bytes());  // A text file shows itself here, before it fails to decode.
    while (append(read_from(data, chunk_size).bytes())) check_signals();
  } else if (is_path(data)) {
    path_ = encoded_path(data);
  } else if (nb::hasattr(data, "__dlpack__")) {
    lent_.emplace(numpy_view(data, "data", Access::read));
  } else {
    throw WrongType("data", "a bytes-like object, a path or a binary file", data);
  }
}

Input::~Input() {
  unload();
}

// It never blocks, since nothing could interrupt that on a batch's threads.
void Input::open() {
  descriptor_ = ::open(path_->c_str(), O_RDONLY | O_CLOEXEC | O_NONBLOCK | O_NOCTTY);
  struct stat status {};
  if (descriptor_ < 0 || fstat(descriptor_, &status) != 0) throw_errno();
  is_regular_ = S_ISREG(status.st_mode);
  constexpr std::uint64_t most_on_trust = 64 << 20;
  held_.reserve(static_cast<std::size_t>(
      std::min({static_cast<std::uint64_t>(status.st_size), limits_.max_memory_bytes, most_on_trust})));
}

bool Input::load() {
  if (!path_) return true;
  if (descriptor_ < 0) open();
  const auto chunk = std::make_unique_for_overwrite<std::uint8_t[]>(chunk_size);
  const auto deadline = std::chrono::steady_clock::now() + signal_interval;
  for (bool wants_more = true; wants_more;) {
    pollfd wanted{descriptor_, POLLIN, 0};
    if (std::chrono::steady_clock::now() > deadline) return false;
    if (!is_regular_ && poll(&wanted, 1, static_cast<int>(signal_interval.count())) <= 0) return false;
    const ssize_t count = read(descriptor_, chunk.get(), chunk_size);
    if (count < 0 && errno != EINTR && errno != EAGAIN) throw_errno();
    wants_more = count < 0 || append({chunk.get(), static_cast<std::size_t>(count)});
  }
  close(std::exchange(descriptor_, -1));
  path_.reset();
  return true;
}

void Input::wait() {
  while (path_ && !without_gil([this] { return load(); })) check_signals();
}

void Input::unload() {
  if (descriptor_ >= 0) close(std::exchange(descriptor_, -1));
  held_ = std::vector<std::uint8_t>();
}

bool Input::append(Bytes more) {
  claim_memory(more.size(), "more of the file", limits_);
  held_.insert(held_.end(), more.begin(), more.end());
  // What does not start with SOI may be a film, or have no end. The library can name it from this much.
  const bool is_hopeless = held_.size() >= chunk_size && (held_[0] != 0xFF || held_[1] != 0xD8);
  return !more.empty() && !is_hopeless;
}

}  // namespace jfif::python
