#include "os/output_file.hpp"

#include <fcntl.h>
#include <sys/stat.h>

#include "common/failure.hpp"
#include "common/values.hpp"
#include "os/file_attributes.hpp"
#include "os/terminal.hpp"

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

std::optional<int> as_descriptor(const fs::path& path) {
  const std::optional<int> number = whole_text_as<int>(path.filename().native());
  if (!number || *number < 0) return std::nullopt;
  std::error_code error;
  const fs::path folder = fs::canonical(fs::absolute(path, error).parent_path(), error);
  for (const char* own : {"/dev/fd", "/proc/self/fd", "/proc/thread-self/fd"}) {
    if (!folder.empty() && folder == fs::canonical(own, error)) return number;
  }
  return std::nullopt;
}

/// A link stays, and the file that it names is replaced, or made. A descriptor's link is not followed.
fs::path follow_links(fs::path path) {
  constexpr int most_links = 40;
  for (int links = 0; !as_descriptor(path) && fs::is_symlink(path); ++links) {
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

std::optional<int> descriptor_named(const std::string& output) try {
  return output == "-" || output == "/dev/stdout" ? STDOUT_FILENO : as_descriptor(follow_links(output));
} catch (const std::system_error&) {
  return std::nullopt;
}

OutputFile::OutputFile(const std::string& path) : name_(path == "-" ? "standard output" : path) {
  const auto old = status_of(path, STDOUT_FILENO);
  // Opening a descriptor by its name would start at its beginning, though it may be open for appending.
  if (const std::optional<int> number = descriptor_named(path)) {
    const int flags = fcntl(*number, F_GETFD);
    // Only what this program opened itself has that flag.
    if (flags < 0 || (flags & FD_CLOEXEC) != 0) fail("the descriptor is not open");
    direct_ = Descriptor(fcntl(*number, F_DUPFD_CLOEXEC, 3));
  } else if (old && !S_ISREG(old->st_mode)) {
    direct_ = Descriptor(open(path.c_str(), O_WRONLY | O_CLOEXEC));
  } else {
    // Renaming would get round a file's write protection.
    if (old && access(path.c_str(), W_OK) != 0) fail(system_cause());
    try {
      target_ = follow_links(path);
      temporary_ = std::make_unique<TemporaryFile>(target_.parent_path(), old ? 0600 : 0666);
    } catch (const std::system_error& error) {
      fail(error.code().message());
    }
    if (old) copy_attributes(path, *old, descriptor(), name_, remarks_);
    if (old && old->st_nlink > 1) {
      remarks_.lose("link-split", name_ + " was a hard link: its other " +
                                      (old->st_nlink == 2 ? "name keeps" : "names keep") +
                                      " the old content");
    }
  }
  if (descriptor() < 0) fail(system_cause());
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
  if (temporary_ && durably && !flush_to_disk(descriptor())) fail(system_cause());
  if (!(temporary_ ? temporary_->rename_to(target_) : direct_.close())) fail(system_cause());
}

void write_file(const std::string& path, Bytes content) {
  OutputFile file(path);
  file.write(content);
  file.commit();
  for (const Warning& warning : file.remarks().warnings) print_message("warning: " + warning.message);
}

}  // namespace jfif::cli
