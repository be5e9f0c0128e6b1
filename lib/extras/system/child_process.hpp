#pragma once

#include <sys/types.h>

#include <functional>

#include "util/bytes.hpp"

namespace jfif::extras {

/// Runs a decoder that may print, abort, hang or allocate on a file's word, where that can do no harm. It is
/// no defence against code that takes the process over.
class ChildProcess {
 public:
  struct ResourceLimits {
    /// Until it first sends something.
    unsigned seconds = 0;
    /// Resident, beyond what it starts with.
    std::uint64_t bytes = 0;
  };
  using Send = std::function<void(Bytes)>;

  /// The child has only the calling thread, so `work` must need no lock that another could hold.
  ChildProcess(ResourceLimits resources, const std::function<void(const Send&)>& work);
  ChildProcess(const ChildProcess&) = delete;
  ChildProcess& operator=(const ChildProcess&) = delete;
  ~ChildProcess();

  /// Fills the buffer with what the child sends next. False if it ended first.
  [[nodiscard]] bool receive(std::span<std::uint8_t> buffer) const;
  /// Whether that is why it ended. Ask once, after receive() has failed.
  [[nodiscard]] bool took_too_much_memory();

 private:
  pid_t id_ = -1;
  int from_child_ = -1;
};

}  // namespace jfif::extras
