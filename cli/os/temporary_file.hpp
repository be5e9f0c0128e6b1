#pragma once

#include <filesystem>
#include <list>
#include <span>

#include "os/descriptor.hpp"

namespace jfif::cli {

/// A new file that is gone again, even if the program is interrupted, unless it is renamed first. Where the
/// system allows, it has no name until then, so that not even a kill leaves it behind. Elsewhere it is
/// hidden, and a later run removes it.
class TemporaryFile {
 public:
  static constexpr std::string_view prefix = ".jfif-";

  /// Also makes a closed pipe or a file size limit an ordinary write error, in place of a signal.
  static void remove_all_on_signals();
  /// Undoes the part of that which another program would inherit.
  static void restore_ignored_signals();

  /// Removes those that killed runs have left among the first so many entries of a folder. Call it
  /// before making any.
  static void remove_leftovers(const std::filesystem::path& folder, std::size_t most_entries);

  /// These throw std::system_error. The second makes a hard link to the twin.
  TemporaryFile(std::filesystem::path folder, mode_t mode);
  TemporaryFile(std::filesystem::path folder, const TemporaryFile& twin);
  TemporaryFile(const TemporaryFile&) = delete;
  TemporaryFile& operator=(const TemporaryFile&) = delete;
  ~TemporaryFile();

  [[nodiscard]] int descriptor() const { return descriptor_.number(); }

  /// Sets errno on failure.
  [[nodiscard]] bool rename_to(const std::filesystem::path& target);
  /// Likewise for several, with no signal in between that can be held off.
  [[nodiscard]] static bool rename_together(std::list<TemporaryFile>& files,
                                            std::span<const std::filesystem::path> targets);

 private:
  /// Calls make(path) with hidden names, until it succeeds or fails for another reason than that one exists.
  template <class Make>
  bool take_name(Make make);
  bool link_to(const TemporaryFile& file);
  bool close();

  std::filesystem::path folder_;
  std::string path_;  // Empty while it has no name.
  Descriptor descriptor_;
  bool is_renamed_ = false;
};

}  // namespace jfif::cli
