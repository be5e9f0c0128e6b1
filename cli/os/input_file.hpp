#pragma once

#include <jfif/extras/input.hpp>

#include "common/extras.hpp"

namespace jfif::cli {

/// What to call a path in messages.
inline std::string input_name(const std::string& path) {
  return path == "-" ? "standard input" : path;
}

/// A file or a pipe.
class InputFile : public Input {
 public:
  enum class AccessTime : bool { updated, kept };

  /// "-" is standard input. Only Linux can keep the access time, and only for the file's owner.
  explicit InputFile(const std::string& path, AccessTime access_time = AccessTime::updated);
};

}  // namespace jfif::cli
