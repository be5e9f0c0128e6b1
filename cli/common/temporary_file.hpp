#pragma once

#include <filesystem>

#include "common/descriptor.hpp"

namespace jfif::cli {

/// A new hidden file that is removed again, even if the program is interrupted, unless it is renamed first.
class TemporaryFile {
 public:
  static constexpr std::string_view prefix = ".jfif-";

  /// Also makes a closed pipe or a file size limit an ordinary write error, in place of a signal.
  static void remove_all_on_signals();

  /// Throws std::system_error.
  TemporaryFile(const std::filesystem::path& folder, mode_t mode);
  TemporaryFile(const TemporaryFile&) = delete;
  TemporaryFile& operator=(const TemporaryFile&) = delete;
  ~TemporaryFile();

  [[nodiscard]] int descriptor() const { return descriptor_.number(); }

  /// Sets errno on failure.
  [[nodiscard]] bool rename_to(const std::filesystem::path& target);

 private:
  std::string path_;
  Descriptor descriptor_;
  bool is_renamed_ = false;
};

}  // namespace jfif::cli
