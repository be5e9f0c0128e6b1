#include "os/original.hpp"

#include <fcntl.h>

#include <array>
#include <list>

#include "common/failure.hpp"
#include "os/file_attributes.hpp"
#include "os/output_file.hpp"

namespace jfif::cli {
namespace {

namespace fs = std::filesystem;

struct Dates {
  timespec read;
  timespec written;
  timespec changed;  // In any way.
};

Dates dates_of(const struct stat& status) {
#if defined(__APPLE__)
  return {status.st_atimespec, status.st_mtimespec, status.st_ctimespec};
#else
  return {status.st_atim, status.st_mtim, status.st_ctim};
#endif
}

bool is_same_time(const timespec& a, const timespec& b) {
  return a.tv_sec == b.tv_sec && a.tv_nsec == b.tv_nsec;
}

/// Whether this is all that an open file holds.
bool has_content(int descriptor, Bytes content) {
  std::array<std::uint8_t, 64 << 10> buffer;
  for (std::size_t at = 0;;) {
    const ssize_t count = pread(descriptor, buffer.data(), buffer.size(), static_cast<off_t>(at));
    if (count < 0 && errno == EINTR) continue;
    if (count <= 0) return count == 0 && at == content.size();
    const Bytes got = std::span(buffer).first(static_cast<std::size_t>(count));
    if (!std::ranges::equal(got, slice(content, at, got.size()))) return false;
    at += got.size();
  }
}

[[noreturn]] void throw_kept(const std::string& reason, std::string_view id) {
  throw Error(ErrorCode::not_lossless, "it is kept as it was: " + reason, 0, id);
}

void require_done(bool is_done) {
  if (!is_done) throw std::system_error(errno, std::generic_category());
}

/// Runs `write`, and words what the system refuses.
template <class Write>
void writing(const std::string& name, Write write) try {
  write();
} catch (const std::system_error& error) {
  throw FileError(name, "cannot be written: " + error.code().message());
}

}  // namespace

std::optional<Inode> inode_of(const std::string& path) {
  struct stat status {};
  if (stat(path.c_str(), &status) != 0) return std::nullopt;
  return Inode{{status.st_dev, status.st_ino}, status.st_nlink};
}

Original::Original(std::string path) : path_(std::move(path)) {
  if (stat(path_.c_str(), &status_) != 0) throw std::runtime_error("cannot be opened: " + system_cause());
  if (!S_ISREG(status_.st_mode)) throw std::runtime_error("it is not a regular file");
}

void Original::require_replaceable() const {
  // Renaming would get round a file's write protection.
  writing(path_, [&] {
    require_done(access(path_.c_str(), W_OK) == 0 &&
                 access(fs::canonical(path_).parent_path().c_str(), W_OK) == 0);
  });
}

void Original::fill(const TemporaryFile& file, Bytes content, const std::string& name,
                    Remarks& remarks) const {
  write_all(file.descriptor(), content, name);
  if (!has_content(file.descriptor(), content)) throw FileError(name, "does not read back as it was written");
  copy_attributes(path_, status_, file.descriptor(), name, remarks);
  const Dates dates = dates_of(status_);
  if (futimens(file.descriptor(), std::array{dates.read, dates.written}.data()) != 0) {
    remarks.lose("attribute-lost", name + " loses its dates: " + system_cause());
  }
}

bool Original::is_still_at(const std::string& path) const {
  struct stat now {};
  return lstat(path.c_str(), &now) == 0 && now.st_dev == status_.st_dev && now.st_ino == status_.st_ino &&
         now.st_size == status_.st_size && now.st_nlink == status_.st_nlink &&
         is_same_time(dates_of(now).written, dates_of(status_).written) &&
         is_same_time(dates_of(now).changed, dates_of(status_).changed);
}

void Original::replace(Bytes old_content, Bytes content, std::span<const std::string> links) const {
  writing(path_, [&] {
    // A symbolic link stays, and the file that it names is replaced.
    std::vector<fs::path> targets{fs::canonical(path_)};
    for (const std::string& link : links) targets.push_back(fs::canonical(link));
    std::list<TemporaryFile> files;
    TemporaryFile& file = files.emplace_back(targets[0].parent_path(), 0600);
    Remarks losses;
    fill(file, content, path_, losses);
    struct stat made {};
    std::ignore = fchmod(file.descriptor(), status_.st_mode & 07777);
    require_done(flush_to_disk(file.descriptor()) && fstat(file.descriptor(), &made) == 0);
    if (made.st_uid != status_.st_uid || made.st_gid != status_.st_gid || made.st_mode != status_.st_mode) {
      throw_kept("a new file cannot be given its owner, group and mode", "attribute-lost");
    }
    if (!losses.warnings.empty())
      throw_kept("if it were replaced, " + losses.warnings[0].message, "attribute-lost");
    for (const fs::path& target : std::span(targets).subspan(1))
      files.emplace_back(target.parent_path(), file);

    // The content too, since dates are coarse and a mapped file can change without them.
    const Descriptor old(open(targets[0].c_str(), O_RDONLY | O_CLOEXEC | O_NONBLOCK));
    if (!has_content(old.number(), old_content) ||
        !std::ranges::all_of(targets, [&](const fs::path& target) { return is_still_at(target); })) {
      throw Error(ErrorCode::not_lossless, "it changed during the work, and is left as it is now", 0,
                  "file-changed");
    }
    require_done(TemporaryFile::rename_together(files, targets));
  });
}

void Original::write_like(const std::string& target, Bytes content, Remarks& remarks) const {
  writing(target, [&] {
    TemporaryFile file(fs::path(target).parent_path(), 0600);
    fill(file, content, target, remarks);
    require_done(file.rename_to(target));
  });
}

}  // namespace jfif::cli
