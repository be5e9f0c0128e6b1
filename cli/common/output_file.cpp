#include "common/output_file.hpp"

#include <fcntl.h>
#include <sys/stat.h>

#include <optional>

#include "common/failure.hpp"

namespace jfif::cli {
namespace {

namespace fs = std::filesystem;

std::optional<struct stat> status_of(const std::string& path, int standard_descriptor) {
  struct stat status {};
  if ((path == "-" ? fstat(standard_descriptor, &status) : stat(path.c_str(), &status)) != 0) {
    return std::nullopt;
  }
  return status;
}

/// A link stays, and the file that it names is replaced, or made.
fs::path follow_links(fs::path path) {
  constexpr int most_links = 40;
  for (int links = 0; fs::is_symlink(path); ++links) {
    if (links == most_links) throw std::system_error(ELOOP, std::generic_category());
    path = path.parent_path() / fs::read_symlink(path);
  }
  return path;
}

}  // namespace

void write_all(int descriptor, Bytes bytes, const std::string& name) {
  while (!bytes.empty()) {
    const ssize_t count = ::write(descriptor, bytes.data(), bytes.size());
    if (count < 0 && errno != EINTR) throw FileError(name, "cannot be written: " + system_cause());
    if (count > 0) bytes = bytes.subspan(static_cast<std::size_t>(count));
  }
}

bool is_same_file(const std::string& input, const std::string& output) {
  const auto a = status_of(input, STDIN_FILENO);
  const auto b = status_of(output, STDOUT_FILENO);
  return a && b && S_ISREG(a->st_mode) && a->st_dev == b->st_dev && a->st_ino == b->st_ino;
}

OutputFile::OutputFile(const std::string& path) : name_(path == "-" ? "standard output" : path) {
  const auto old = status_of(path, STDOUT_FILENO);
  const bool is_standard = path == "-" || path == "/dev/stdout";
  if (is_standard || (old && !S_ISREG(old->st_mode)) || path.starts_with("/dev/fd/")) {
    direct_ = Descriptor(is_standard ? fcntl(STDOUT_FILENO, F_DUPFD_CLOEXEC, 3)
                                     : open(path.c_str(), O_WRONLY | O_CLOEXEC));
    if (!direct_.is_open()) fail(system_cause());
    return;
  }
  // Renaming would get round a file's write protection.
  if (old && access(path.c_str(), W_OK) != 0) fail(system_cause());
  try {
    target_ = follow_links(path);
    temporary_ = std::make_unique<TemporaryFile>(target_.parent_path());
  } catch (const std::system_error& error) {
    fail(error.code().message());
  }
  if (old) {
    // As far as the system allows: not every user can give a file away, and not every file system has modes.
    std::ignore = fchown(descriptor(), old->st_uid, old->st_gid);
    std::ignore = fchmod(descriptor(), old->st_mode & 0777);
  }
}

void OutputFile::fail(const std::string& cause) const {
  throw FileError(name_, "cannot be written: " + cause);
}

void OutputFile::write(Bytes bytes) {
  constexpr std::size_t buffer_size = 64 << 10;
  size_ += bytes.size();
  if (pending_.size() + bytes.size() > buffer_size) flush();
  if (bytes.size() >= buffer_size) return write_all(descriptor(), bytes, name_);
  pending_.reserve(buffer_size);
  pending_.insert(pending_.end(), bytes.begin(), bytes.end());
}

void OutputFile::flush() {
  write_all(descriptor(), pending_, name_);
  pending_.clear();
}

void OutputFile::commit(bool durably) {
  flush();
  if (temporary_ && durably && fsync(descriptor()) != 0) fail(system_cause());
  if (!(temporary_ ? temporary_->rename_to(target_) : direct_.close())) fail(system_cause());
}

void write_file(const std::string& path, Bytes content) {
  OutputFile file(path);
  file.write(content);
  file.commit();
}

}  // namespace jfif::cli
