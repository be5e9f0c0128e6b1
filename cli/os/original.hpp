#pragma once

#include <sys/stat.h>

#include <optional>

#include "common/extras.hpp"
#include "os/temporary_file.hpp"

namespace jfif::cli {

/// A device, and a file's number on it.
using FileId = std::pair<dev_t, ino_t>;

struct Inode {
  FileId id;
  std::size_t hard_links;
};

/// Nothing if the path leads to no file.
std::optional<Inode> inode_of(const std::string& path);

/// A regular file as it is at one moment, for making others that differ from it only in their content.
class Original {
 public:
  explicit Original(std::string path);

  [[nodiscard]] std::size_t hard_links() const { return status_.st_nlink; }

  /// Throws if the file or its folder is protected from writing.
  void require_replaceable() const;

  /// Gives it new content under all its names, of which `links` are the others. Each name leads to the old
  /// file or to the whole new one at every moment. Throws, and leaves the old one, if that has changed or if
  /// anything about it cannot be kept.
  void replace(Bytes old_content, Bytes content, std::span<const std::string> links) const;

  /// Makes a file with its dates, mode and so on, and says what could not be kept.
  void write_like(const std::string& target, Bytes content, Remarks& remarks) const;

 private:
  void fill(const TemporaryFile& file, Bytes content, const std::string& name, Remarks& remarks) const;
  [[nodiscard]] bool is_still_at(const std::string& path) const;

  std::string path_;
  struct stat status_ {};
};

}  // namespace jfif::cli
