#include "os/temporary_file.hpp"

#include <fcntl.h>
#include <sys/file.h>

#include <algorithm>
#include <array>
#include <atomic>
#include <csignal>
#include <optional>
#include <thread>
#include <vector>

#include "common/values.hpp"

namespace jfif::cli {
namespace {

constexpr std::array fatal_signals{SIGHUP, SIGINT, SIGQUIT, SIGTERM};

// A signal handler can reach only globals, and can use no mutex. A flag guards the list, and a thread holds
// signals off while it has the flag, so the handler never waits for the thread that it runs on.
std::atomic_flag list_is_taken;
std::vector<const char*> living_paths;

sigset_t fatal_set() {
  sigset_t set;
  sigemptyset(&set);
  for (const int signal : fatal_signals) sigaddset(&set, signal);
  return set;
}

class ListGuard {
 public:
  ListGuard() {
    const sigset_t set = fatal_set();
    pthread_sigmask(SIG_BLOCK, &set, &previous_);
    while (list_is_taken.test_and_set()) std::this_thread::yield();
  }
  ListGuard(const ListGuard&) = delete;
  ListGuard& operator=(const ListGuard&) = delete;
  ~ListGuard() {
    list_is_taken.clear();
    pthread_sigmask(SIG_SETMASK, &previous_, nullptr);
  }

 private:
  sigset_t previous_{};
};

void remove_and_die(int signal) {
  while (list_is_taken.test_and_set()) {
  }
  for (const char* path : living_paths) unlink(path);
  std::signal(signal, SIG_DFL);
  std::raise(signal);
}

/// Linux lets a file without a name be linked to by this.
std::string path_of(const Descriptor& file) {
  return "/proc/self/fd/" + std::to_string(file.number());
}

/// Its name has its maker's process number. The lock speaks for a maker on another machine or in a container.
bool is_abandoned(const std::filesystem::path& path) {
  const std::string name = path.filename();
  if (!name.starts_with(TemporaryFile::prefix)) return false;
  const std::string_view numbers = std::string_view(name).substr(TemporaryFile::prefix.size());
  const std::size_t dash = numbers.find('-');
  const pid_t maker = whole_text_as<pid_t>(numbers.substr(0, dash)).value_or(0);
  if (maker <= 0 || dash == std::string_view::npos || !whole_text_as<unsigned>(numbers.substr(dash + 1)))
    return false;
  if (maker != getpid() && (kill(maker, 0) == 0 || errno != ESRCH)) return false;
  const Descriptor file(open(path.c_str(), O_RDONLY | O_NOFOLLOW | O_NONBLOCK | O_CLOEXEC));
  return file.is_open() && (flock(file.number(), LOCK_SH | LOCK_NB) == 0 || errno != EWOULDBLOCK);
}

/// With what each did at the program's start.
std::array<std::pair<int, void (*)(int)>, 2> ignored_signals{{{SIGPIPE, nullptr}, {SIGXFSZ, nullptr}}};

}  // namespace

void TemporaryFile::restore_ignored_signals() {
  for (const auto& [signal, before] : ignored_signals) std::signal(signal, before);
}

void TemporaryFile::remove_all_on_signals() {
  for (auto& [signal, before] : ignored_signals) before = std::signal(signal, SIG_IGN);
  struct sigaction action {};
  action.sa_handler = remove_and_die;
  action.sa_mask = fatal_set();
  for (const int signal : fatal_signals) {
    struct sigaction previous {};
    // A signal that the caller ignores, as nohup does, stays ignored.
    if (sigaction(signal, nullptr, &previous) == 0 && previous.sa_handler != SIG_IGN) {
      sigaction(signal, &action, nullptr);
    }
  }
}

void TemporaryFile::remove_leftovers(const std::filesystem::path& folder, std::size_t most_entries) {
  std::error_code error;
  for (std::filesystem::directory_iterator entry(folder / ".", error), end;
       !error && entry != end && most_entries-- != 0; entry.increment(error)) {
    // A folder is one in which names were tried.
    if (std::error_code ignored; is_abandoned(entry->path()))
      std::filesystem::remove_all(entry->path(), ignored);
  }
}

template <class Make>
bool TemporaryFile::take_name(Make make) {
  static unsigned next_number = 0;
  const ListGuard guard;
  living_paths.reserve(living_paths.size() + 1);
  std::string path;
  do {
    if (!path.empty() && errno != EEXIST) return false;
    path = folder_ / (std::string(prefix) + std::to_string(getpid()) + "-" + std::to_string(next_number++));
  } while (!make(path.c_str()));
  path_ = std::move(path);
  living_paths.push_back(path_.c_str());
  return true;
}

TemporaryFile::TemporaryFile(std::filesystem::path folder, mode_t mode) : folder_(std::move(folder)) {
#if defined(O_TMPFILE)
  descriptor_ = Descriptor(open((folder_ / ".").c_str(), O_TMPFILE | O_RDWR | O_CLOEXEC, mode));
  if (descriptor_.is_open() && access(path_of(descriptor_).c_str(), F_OK) == 0) return;
#endif
  const auto create = [&](const char* path) {
    descriptor_.close();
    descriptor_ = Descriptor(open(path, O_RDWR | O_CREAT | O_EXCL | O_CLOEXEC, mode));
    return descriptor_.is_open();
  };
  if (!take_name(create)) throw std::system_error(errno, std::generic_category());
  flock(descriptor_.number(), LOCK_EX | LOCK_NB);
}

TemporaryFile::TemporaryFile(std::filesystem::path folder, const TemporaryFile& twin)
    : folder_(std::move(folder)) {
  if (!link_to(twin)) throw std::system_error(errno, std::generic_category());
}

TemporaryFile::~TemporaryFile() {
  if (path_.empty()) return;
  if (!is_renamed_) unlink(path_.c_str());
  const ListGuard guard;
  std::erase(living_paths, path_.c_str());
}

bool TemporaryFile::link_to(const TemporaryFile& file) {
  const std::string existing = file.path_.empty() ? path_of(file.descriptor_) : file.path_;
  return take_name([&](const char* path) {
    return linkat(AT_FDCWD, existing.c_str(), AT_FDCWD, path, AT_SYMLINK_FOLLOW) == 0;
  });
}

bool TemporaryFile::close() {
  return (!path_.empty() || link_to(*this)) && descriptor_.close();
}

bool TemporaryFile::rename_to(const std::filesystem::path& target) {
  return is_renamed_ = close() && std::rename(path_.c_str(), target.c_str()) == 0;
}

bool TemporaryFile::rename_together(std::list<TemporaryFile>& files,
                                    std::span<const std::filesystem::path> targets) {
  if (!std::ranges::all_of(files, &TemporaryFile::close)) return false;
  std::optional<ListGuard> guard;
  if (files.size() > 1) guard.emplace();
  auto target = targets.begin();
  return std::ranges::all_of(files, [&](TemporaryFile& file) { return file.rename_to(*target++); });
}

}  // namespace jfif::cli
