#include "common/folder_walk.hpp"

#include <jfif/extras/formats.hpp>

#include "os/glob.hpp"
#include "os/input_file.hpp"
#include "os/temporary_file.hpp"

namespace jfif::cli {
namespace {

namespace fs = std::filesystem;

/// A file that is named as a picture counts as one, so that a broken one is reported and not passed over.
bool is_wanted(const fs::path& path, bool only_jpeg) {
  const std::string name = path.filename();
  if (name.starts_with(TemporaryFile::prefix) || name.starts_with("._")) {
    return false;  // The second is macOS's clutter.
  }
  if (has_jpeg_name(path)) return true;
  if (!only_jpeg && has_other_readable_name(path)) return true;
  try {
    InputFile file(path, InputFile::AccessTime::kept);
    const std::optional<Format> format = detect_format(file);
    return format && (format == Format::jpeg || !only_jpeg);
  } catch (const std::runtime_error&) {
    return true;
  }
}

fs::file_type type_of(const fs::directory_entry& entry, bool follows_links_to_files) {
  std::error_code ignored;
  const bool is_link = entry.is_symlink(ignored);
  if (!is_link && entry.is_directory(ignored)) return fs::file_type::directory;
  return (!is_link || follows_links_to_files) && entry.is_regular_file(ignored) ? fs::file_type::regular
                                                                                : fs::file_type::unknown;
}

}  // namespace

bool has_extension(const fs::path& path, std::initializer_list<std::string_view> extensions) {
  return std::ranges::count(extensions, lowercase(path.extension())) != 0;
}

bool has_jpeg_name(const fs::path& path) {
  return has_extension(path, {".jpg", ".jpeg", ".jpe", ".jfif"});
}

bool has_other_readable_name(const fs::path& path) {
  return has_extension(path, {".png", ".bmp", ".gif", ".tga", ".ppm", ".pgm", ".pbm", ".pnm", ".pam", ".tif",
                              ".tiff", ".webp", ".heic", ".heif", ".avif"});
}

void Exclusions::add_flag_to(Command& command) {
  command.option("--exclude", "GLOB", "Leave out such files and folders, as '*.svg'; may be repeated",
                 [this](std::string glob) {
                   while (glob.ends_with('/')) glob.pop_back();
                   if (glob.starts_with("./")) glob.erase(0, 2);
                   if (glob.empty()) throw UsageError("the value is empty");
                   globs_.push_back(std::move(glob));
                 });
}

bool Exclusions::cover(const fs::path& path) const {
  return std::ranges::any_of(globs_, [&](const std::string& glob) {
    // Or '*old*' would match all that lies below a folder of that name, even one that the user has named.
    if (glob.find('/') == std::string::npos) return matches_glob(glob, path.filename());
    return matches_glob(glob, path) || matches_glob("*/" + glob, path);
  });
}

std::string LeftOut::in_words() const {
  return (passed_over != 0 ? "; passed over " + counted(passed_over, "other file") : "") +
         (excluded != 0 ? "; excluded " + std::to_string(excluded) : "");
}

bool FolderWalk::admits(const std::string& path) {
  const bool is_excluded = path != "-" && exclusions.cover(path);
  left_out.excluded += is_excluded ? 1 : 0;
  return !is_excluded;
}

void FolderWalk::run(const fs::path& folder, const std::function<void(Found)>& take, const fs::path& within) {
  std::error_code error;
  // Much smaller than paths, and quicker to sort.
  std::vector<std::pair<std::string, fs::file_type>> entries;
  for (fs::directory_iterator entry(folder, error); !error && entry != fs::directory_iterator();
       entry.increment(error)) {
    entries.emplace_back(entry->path().filename(), type_of(*entry, !is_in_place));
  }
  if (error) take({folder, within, "cannot be listed: " + error.message()});
  std::ranges::sort(entries);
  for (const auto& [name, type] : entries) {
    const fs::path path = folder / name;
    if (!admits(path)) continue;
    if (type == fs::file_type::directory && !(is_in_place && name.starts_with('.'))) {
      if (!fs::equivalent(path, out_dir, error)) run(path, take, within / name);
    } else if (type == fs::file_type::regular && (!is_in_place || has_jpeg_name(path)) &&
               is_wanted(path, takes_only_jpeg)) {
      take({path, within / name});
    } else {
      ++left_out.passed_over;
    }
  }
}

}  // namespace jfif::cli
