#include "support/corpus.hpp"

#include <algorithm>
#include <fstream>

#include "support/stb.hpp"

namespace jfif::corpus {
namespace {

namespace fs = std::filesystem;

std::vector<fs::path> files_below(const fs::path& folder) {
  std::vector<fs::path> paths;
  if (!fs::is_directory(folder)) return paths;
  for (const fs::directory_entry& entry : fs::recursive_directory_iterator(folder)) {
    if (entry.is_regular_file() && entry.path().extension() != ".md") paths.push_back(entry.path());
  }
  std::ranges::sort(paths);
  return paths;
}

}  // namespace

fs::path root() {
  const char* given = std::getenv("JFIF_CORPUS");
  return given != nullptr ? fs::path(given) : fs::path(JFIF_SOURCE_DIR) / "../shared/corpus";
}

std::vector<fs::path> files(const std::string& folder) {
  return files_below(root() / folder);
}

std::vector<fs::path> photos(const std::string& folder) {
  std::vector<fs::path> paths = files(folder);
  if (paths.empty()) paths = files_below(fs::path(JFIF_SOURCE_DIR) / "testdata");
  std::erase_if(paths, [](const fs::path& path) { return path.extension() != ".png"; });
  return paths;
}

test::File read(const fs::path& path) {
  test::File file(fs::file_size(path));
  if (!std::ifstream(path, std::ios::binary).read(reinterpret_cast<char*>(file.data()), std::ssize(file))) {
    throw std::runtime_error("cannot read " + path.string());
  }
  return file;
}

Image read_png(const fs::path& path) {
  return stb::decode(read(path), PixelFormat::rgb);
}

}  // namespace jfif::corpus
