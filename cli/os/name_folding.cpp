#include "os/name_folding.hpp"

#include <fcntl.h>

#include <algorithm>
#include <unordered_map>
#include <vector>

#include "os/temporary_file.hpp"
#include "os/terminal.hpp"

namespace jfif::cli {
namespace {

namespace fs = std::filesystem;

/// The same for all that differ only in case, in any script, and for some more.
std::string outline_of(const std::string& path) {
  std::string outline = lowercase(path);
  std::ranges::replace_if(
      outline, [](char each) { return static_cast<unsigned char>(each) > 127; }, '?');
  return outline;
}

/// The nearest that exists and has all the paths below it.
fs::path folder_above(std::span<std::string* const> paths) {
  std::string common = *paths[0];
  for (const std::string* path : paths) common.erase(std::ranges::mismatch(common, *path).in1, common.end());
  fs::path folder = fs::path(common).parent_path();
  for (std::error_code error; !fs::is_directory(folder, error) && folder.has_relative_path();) {
    folder = folder.parent_path();
  }
  return folder;
}

/// Makes each path in a scratch folder, as a file that holds the number of the first to have opened it.
void try_on_disk(std::span<std::string* const> paths) {
  const fs::path folder = folder_above(paths);
  const fs::path scratch = folder / (std::string(TemporaryFile::prefix) + std::to_string(getpid()) + "-0");
  std::error_code error;
  if (!fs::create_directory(scratch, error)) return;  // Then no output can be written there either.
  for (std::size_t index = 0; index < paths.size(); ++index) {
    const fs::path trial = scratch / fs::path(*paths[index]).lexically_relative(folder);
    fs::create_directories(trial.parent_path(), error);
    const Descriptor file(open(trial.c_str(), O_RDWR | O_CREAT | O_CLOEXEC, 0600));
    if (std::size_t first = 0; read(file.number(), &first, sizeof first) == sizeof first && first < index) {
      *paths[index] = *paths[first];
    } else {
      std::ignore = write(file.number(), &index, sizeof index);
    }
  }
  fs::remove_all(scratch, error);
}

}  // namespace

void fold_case_as_file_system(std::span<std::string> paths) {
  std::unordered_map<std::string, std::vector<std::string*>> alike;
  for (std::string& path : paths) {
    if (path.starts_with('/')) alike[outline_of(path)].push_back(&path);
  }
  for (const auto& [outline, some] : alike) {
    const auto differs = [&first = *some[0]](const std::string* path) { return *path != first; };
    if (std::ranges::any_of(some, differs)) try_on_disk(some);
  }
}

}  // namespace jfif::cli
