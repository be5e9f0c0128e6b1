#include "common/temporary_file.hpp"

#include <fcntl.h>

#include <algorithm>
#include <array>
#include <atomic>
#include <csignal>
#include <thread>
#include <vector>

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

}  // namespace

void TemporaryFile::remove_all_on_signals() {
  std::signal(SIGPIPE, SIG_IGN);
  std::signal(SIGXFSZ, SIG_IGN);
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

TemporaryFile::TemporaryFile(const std::filesystem::path& folder, mode_t mode) {
  static unsigned next_number = 0;
  const ListGuard guard;
  living_paths.reserve(living_paths.size() + 1);
  while (!descriptor_.is_open()) {
    path_ = folder / (std::string(prefix) + std::to_string(getpid()) + "-" + std::to_string(next_number++));
    descriptor_ = Descriptor(open(path_.c_str(), O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, mode));
    if (!descriptor_.is_open() && errno != EEXIST) throw std::system_error(errno, std::generic_category());
  }
  living_paths.push_back(path_.c_str());
}

TemporaryFile::~TemporaryFile() {
  if (!is_renamed_) unlink(path_.c_str());
  const ListGuard guard;
  std::erase(living_paths, path_.c_str());
}

bool TemporaryFile::rename_to(const std::filesystem::path& target) {
  return is_renamed_ = descriptor_.close() && std::rename(path_.c_str(), target.c_str()) == 0;
}

}  // namespace jfif::cli
