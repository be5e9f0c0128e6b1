// Finds the pictures in folders.
#pragma once

#include <filesystem>

#include "common/command_line.hpp"

namespace jfif::cli {

bool has_extension(const std::filesystem::path& path, std::initializer_list<std::string_view> extensions);
bool has_jpeg_name(const std::filesystem::path& path);
/// That of another format that is read.
bool has_other_readable_name(const std::filesystem::path& path);

/// --exclude
class Exclusions {
 public:
  void add_flag_to(Command& command);
  /// By its name, or by any end of its path.
  [[nodiscard]] bool cover(const std::filesystem::path& path) const;

 private:
  std::vector<std::string> globs_;
};

/// What is not worked on.
struct LeftOut {
  /// "; passed over 2 other files", for a summary, or nothing.
  [[nodiscard]] std::string in_words() const;

  /// Files in folders that are not pictures by content or by name.
  std::size_t passed_over = 0;
  /// Files and folders.
  std::size_t excluded = 0;
};

struct FolderWalk {
  struct Found {
    std::filesystem::path path;
    /// The same from the top folder.
    std::filesystem::path within;
    /// For a folder that cannot be listed.
    std::string obstacle{};
  };

  /// In the order of the names. Links to folders are not followed, so it always ends.
  void run(const std::filesystem::path& folder, const std::function<void(Found)>& take,
           const std::filesystem::path& within = {});
  /// Whether to go on with a path that the user has named.
  bool admits(const std::string& path);

  const Exclusions& exclusions;
  LeftOut& left_out;
  bool takes_only_jpeg = true;
  /// Then only what is plainly one of the folder's pictures may be found. A link leads out of it, a hidden
  /// folder is some program's store, and a video or a backup can start as JPEG does.
  bool is_in_place = false;
  /// It is not entered.
  std::filesystem::path out_dir{};
};

}  // namespace jfif::cli
