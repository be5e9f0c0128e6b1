#include "os/input_file.hpp"

#include <fcntl.h>
#include <sys/stat.h>

#include "os/descriptor.hpp"

namespace jfif::cli {
namespace {

int open_to_read(const std::string& path, [[maybe_unused]] InputFile::AccessTime access_time) {
  if (path == "-") return fcntl(STDIN_FILENO, F_DUPFD_CLOEXEC, 3);
#if defined(O_NOATIME)
  const int quietly =
      access_time == InputFile::AccessTime::kept ? open(path.c_str(), O_RDONLY | O_CLOEXEC | O_NOATIME) : -1;
  if (quietly >= 0) return quietly;
#endif
  return open(path.c_str(), O_RDONLY | O_CLOEXEC);
}

/// What read() or pread() gives, once no signal interrupts it.
template <class Read>
std::size_t count_from(Read read) {
  for (;;) {
    if (const ssize_t count = read(); count >= 0) return static_cast<std::size_t>(count);
    if (errno != EINTR) throw std::runtime_error("cannot be read: " + system_cause());
  }
}

Input input_at(const std::string& path, InputFile::AccessTime access_time) {
  const auto file = std::make_shared<Descriptor>(open_to_read(path, access_time));
  if (!file->is_open()) throw std::runtime_error("cannot be opened: " + system_cause());
  struct stat status {};
  const off_t start = lseek(file->number(), 0, SEEK_CUR);  // Standard input may stand anywhere in its file.
  if (fstat(file->number(), &status) != 0 || !S_ISREG(status.st_mode) || start < 0 ||
      status.st_size <= start) {
    return Input([file](std::span<std::uint8_t> buffer) {
      return count_from([&] { return read(file->number(), buffer.data(), buffer.size()); });
    });
  }
  const auto read_at = [file, start, is_shared = path == "-"](std::uint64_t offset,
                                                              std::span<std::uint8_t> buffer) {
    const off_t at = start + static_cast<off_t>(offset);
    const std::size_t count =
        count_from([&] { return pread(file->number(), buffer.data(), buffer.size(), at); });
    if (is_shared) lseek(file->number(), at + static_cast<off_t>(count), SEEK_SET);  // For its next reader.
    return count;
  };
  return {read_at, static_cast<std::uint64_t>(status.st_size - start)};
}

}  // namespace

InputFile::InputFile(const std::string& path, AccessTime access_time) : Input(input_at(path, access_time)) {}

}  // namespace jfif::cli
