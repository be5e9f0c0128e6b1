#pragma once

#include <sys/stat.h>

#include "common/bytes.hpp"
#include "common/remarks.hpp"
#include "common/temporary_file.hpp"

namespace jfif::cli {

/// A regular file as it is at one moment, for making others that differ from it only in their content.
class Original {
 public:
  explicit Original(std::string path);

  /// Its hard links.
  [[nodiscard]] std::size_t names() const { return status_.st_nlink; }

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
