#pragma once

#include "arrays.hpp"
#include "values.hpp"

namespace jfif::python {

/// Has `read`, and no memory to lend as mmap has.
[[nodiscard]] bool is_stream(nb::handle object);

/// Takes up to `most` bytes from a binary file. It gives none only at the end.
[[nodiscard]] Buffer read_from(nb::handle stream, std::size_t most);

/// A whole JPEG file, from a bytes-like object, a path or a binary file.
class Input {
 public:
  /// Reads a binary file at once, and leaves a path for load().
  Input(nb::handle data, const Limits& limits);
  Input(const Input&) = delete;
  Input& operator=(const Input&) = delete;
  ~Input();

  /// Needs no GIL. Returns false if a pipe keeps it waiting: call it again.
  [[nodiscard]] bool load();
  /// Loads it, with the GIL released and an ear for Ctrl-C.
  void wait();
  /// Frees what was read. Needs no GIL.
  void unload();

  [[nodiscard]] Bytes bytes() const { return lent_ ? lent_->bytes() : Bytes(held_); }
  /// What remains of the limits beside the bytes that were read.
  [[nodiscard]] const Limits& limits() const { return limits_; }

 private:
  void open();
  /// Returns whether more is wanted.
  bool append(Bytes more);

  Limits limits_;
  std::optional<Buffer> lent_;
  std::optional<std::string> path_;  // Until it has been read.
  int descriptor_ = -1;
  bool is_regular_ = false;
  std::vector<std::uint8_t> held_;
};

/// Returns work(bytes, limits), which runs without the GIL.
template <class Work>
auto with_file(nb::handle data, const Limits& limits, Work work) {
  Input input(data, limits);
  input.wait();
  return without_gil([&] { return work(input.bytes(), input.limits()); });
}

}  // namespace jfif::python
