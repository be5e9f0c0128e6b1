#include "os/launcher.hpp"

#include <sys/stat.h>
#include <unistd.h>

#include <cstring>
#include <fstream>
#include <sstream>
#include <vector>

#ifdef __ELF__
#include <link.h>
#endif

#include "os/temporary_file.hpp"

namespace jfif::cli {
namespace {

namespace fs = std::filesystem;

#ifdef __ELF__
template <class Record>
Record record_at(std::istream& file, std::uint64_t offset) {
  Record record{};
  file.seekg(static_cast<std::streamoff>(offset)).read(reinterpret_cast<char*>(&record), sizeof record);
  return record;
}

bool holds_text(std::istream& file, std::string_view wanted) {
  file.clear();
  std::string chunk(256 << 10, 0);
  for (std::size_t offset = 0;; offset += chunk.size() - wanted.size()) {
    file.seekg(static_cast<std::streamoff>(offset)).read(chunk.data(), std::ssize(chunk));
    if (memmem(chunk.data(), static_cast<std::size_t>(file.gcount()), wanted.data(), wanted.size()) !=
        nullptr)
      return true;
    if (!file) return false;
  }
}

std::optional<std::string> why_unreachable(std::istream& file) {
  const auto header = record_at<ElfW(Ehdr)>(file, 0);
  if (!file || std::memcmp(header.e_ident, ELFMAG, SELFMAG) != 0) return std::nullopt;
  if (header.e_ident[EI_CLASS] != (sizeof(void*) == 8 ? ELFCLASS64 : ELFCLASS32))
    return "it is built for another word size";
  bool has_loader = false;
  for (std::uint64_t i = 0; i < header.e_phnum; ++i)
    has_loader = has_loader ||
                 record_at<ElfW(Phdr)>(file, header.e_phoff + i * header.e_phentsize).p_type == PT_INTERP;
  if (!has_loader) return "it is linked statically";
  // Every libjpeg reads this variable, and has this word in its messages.
  if (holds_text(file, "JPEGMEM") && holds_text(file, "Bogus"))
    return "it has a libjpeg linked into it statically";
  return std::nullopt;
}
#else
std::optional<std::string> why_unreachable(std::istream& /*file*/) {
  return std::nullopt;
}
#endif

}  // namespace

fs::path own_path() {
  return fs::canonical("/proc/self/exe");
}

std::optional<fs::path> find_program(const std::string& name) {
  if (name.find('/') != std::string::npos) return name;
  const char* const variable = std::getenv("PATH");
  std::istringstream folders(variable != nullptr ? variable : "/bin:/usr/bin");
  for (std::string folder; std::getline(folders, folder, ':');) {
    fs::path path = fs::path(folder) / name;
    if (std::error_code ignored; fs::is_regular_file(path, ignored) && access(path.c_str(), X_OK) == 0)
      return path;
  }
  return std::nullopt;
}

std::optional<std::string> why_unreachable(const fs::path& program) {
  struct stat status {};
  if (stat(program.c_str(), &status) != 0 || !S_ISREG(status.st_mode)) return std::nullopt;
  if (((status.st_mode & S_ISUID) != 0 && status.st_uid != getuid()) ||
      ((status.st_mode & S_ISGID) != 0 && status.st_gid != getgid()))
    return "it runs as another user or group";
  // The loader has no loader, and this program has the words that it looks for.
  std::error_code ignored;
  if (program.filename().native().starts_with("ld-linux") || fs::equivalent(program, own_path(), ignored))
    return std::nullopt;
  std::ifstream file(program, std::ios::binary);
  return why_unreachable(file);
}

void set_variable(const char* name, const std::string& value) {
  if (setenv(name, value.c_str(), 1) != 0) throw std::bad_alloc();
}

std::error_code become(std::span<std::string> command) {
  std::vector<char*> arguments;
  for (std::string& word : command) arguments.push_back(word.data());
  arguments.push_back(nullptr);
  TemporaryFile::restore_ignored_signals();
  execvp(arguments[0], arguments.data());
  return {errno, std::generic_category()};
}

}  // namespace jfif::cli
