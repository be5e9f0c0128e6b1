#include "os/viewer.hpp"

#include <spawn.h>
#include <sys/wait.h>

#include <array>
#include <csignal>
#include <filesystem>
#include <thread>

#include "common/failure.hpp"
#include "os/descriptor.hpp"

#ifdef __APPLE__
extern char** environ;
#endif

namespace jfif::cli {

void open_in_viewer(const std::string& path) {
#ifdef __APPLE__
  std::string opener = "open";
#else
  std::string opener = "xdg-open";
#endif
  const auto fail = [&](const std::string& cause) {
    throw FileError(path, "was written, but " + opener + " could not show it: " + cause);
  };
  std::string absolute = std::filesystem::absolute(path);  // It cannot then be taken for a flag.
  const std::array<char*, 3> arguments{opener.data(), absolute.data(), nullptr};

  // This program ignores SIGPIPE, which the viewer should not inherit.
  posix_spawnattr_t attributes;
  sigset_t restored;
  sigemptyset(&restored);
  sigaddset(&restored, SIGPIPE);
  posix_spawnattr_init(&attributes);
  posix_spawnattr_setsigdefault(&attributes, &restored);
  posix_spawnattr_setflags(&attributes, POSIX_SPAWN_SETSIGDEF);
  pid_t child = 0;
  const int error = posix_spawnp(&child, opener.c_str(), nullptr, &attributes, arguments.data(), environ);
  posix_spawnattr_destroy(&attributes);
  if (error != 0) fail(std::generic_category().message(error));

  // Some openers return at once and some stay with the viewer, so wait only long enough to see a failure.
  int status = 0;
  for (int waits = 0; waits < 100 && waitpid(child, &status, WNOHANG) == 0; ++waits) {
    std::this_thread::sleep_for(std::chrono::milliseconds(10));
  }
  if (status != 0) fail("it ended with a failure");
}

}  // namespace jfif::cli
