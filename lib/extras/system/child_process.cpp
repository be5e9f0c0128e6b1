#include "system/child_process.hpp"

#include <fcntl.h>
#include <sys/resource.h>
#include <sys/time.h>
#include <sys/wait.h>
#include <unistd.h>

#include <array>
#include <csignal>
#include <cstdlib>
#include <mutex>
#include <system_error>
#include <utility>

namespace jfif::extras {
namespace {

constexpr int exit_for_memory = 77;
std::uint64_t most_resident_bytes = 0;  // Only a child sets it.

std::uint64_t peak_resident_bytes() {
  rusage usage{};
  getrusage(RUSAGE_SELF, &usage);
#ifdef __APPLE__
  return static_cast<std::uint64_t>(usage.ru_maxrss);
#else
  return static_cast<std::uint64_t>(usage.ru_maxrss) << 10;
#endif
}

/// Looks after each millisecond of work. A limit on the address space would count threads' untouched stacks,
/// and a decoder would report it as anything from a corrupt file to a crash.
void watch_memory(std::uint64_t bytes) {
  most_resident_bytes = peak_resident_bytes() + bytes;
  struct sigaction action {};
  action.sa_flags = SA_RESTART;
  action.sa_handler = [](int) {
    if (peak_resident_bytes() > most_resident_bytes) _exit(exit_for_memory);
  };
  sigaction(SIGPROF, &action, nullptr);
  const itimerval often{{0, 1000}, {0, 1000}};
  setitimer(ITIMER_PROF, &often, nullptr);
}

[[noreturn]] void run_as_child(ChildProcess::ResourceLimits resources,
                               const std::function<void(const ChildProcess::Send&)>& work,
                               int pipe_end) noexcept {
  // The parent's handlers would remove its unfinished files. What it ignores, as under nohup, stays ignored.
  for (int number = 1; number < NSIG; ++number) {
    if (std::signal(number, SIG_DFL) == SIG_IGN && number != SIGALRM) std::signal(number, SIG_IGN);
  }
  const int to_parent =
      fcntl(pipe_end, F_DUPFD, 3);  // It may have had the number of a closed standard stream.
  const int nowhere = open("/dev/null", O_WRONLY);
  for (const int stream : {STDOUT_FILENO, STDERR_FILENO})
    nowhere >= 0 ? dup2(nowhere, stream) : close(stream);
  const rlimit no_core{};
  setrlimit(RLIMIT_CORE, &no_core);
  sigset_t none;
  sigemptyset(&none);
  sigprocmask(SIG_SETMASK, &none, nullptr);
  watch_memory(resources.bytes);
  alarm(resources.seconds);
  work([to_parent](Bytes bytes) {
    alarm(0);  // From here on the parent sets the pace.
    while (!bytes.empty()) {
      const ssize_t count = write(to_parent, bytes.data(), bytes.size());
      if (count < 0) _exit(EXIT_FAILURE);
      bytes = bytes.subspan(static_cast<std::size_t>(count));
    }
  });
  _exit(EXIT_SUCCESS);
}

}  // namespace

ChildProcess::ChildProcess(ResourceLimits resources, const std::function<void(const Send&)>& work) {
  // Else another thread's child could inherit the pipe's writing end, and hide the end of this one.
  static std::mutex starting;
  const std::scoped_lock lock(starting);
  std::array<int, 2> ends{-1, -1};
  if (pipe(ends.data()) == 0) id_ = fork();
  if (id_ == 0) {
    close(ends[0]);
    run_as_child(resources, work, ends[1]);
  }
  const int error = errno;
  close(ends[1]);
  from_child_ = ends[0];
  if (id_ > 0) return;
  close(from_child_);
  throw std::system_error(error, std::generic_category(), "the decoder cannot be started");
}

ChildProcess::~ChildProcess() {
  close(from_child_);
  if (id_ < 0 || waitpid(id_, nullptr, WNOHANG) != 0) return;
  kill(id_, SIGKILL);
  while (waitpid(id_, nullptr, 0) < 0 && errno == EINTR) {
  }
}

bool ChildProcess::receive(std::span<std::uint8_t> buffer) const {
  while (!buffer.empty()) {
    const ssize_t count = read(from_child_, buffer.data(), buffer.size());
    if (count == 0 || (count < 0 && errno != EINTR)) return false;
    if (count > 0) buffer = buffer.subspan(static_cast<std::size_t>(count));
  }
  return true;
}

bool ChildProcess::took_too_much_memory() {
  int status = 0;
  const pid_t id = std::exchange(id_, -1);
  while (waitpid(id, &status, 0) < 0 && errno == EINTR) {
  }
  return WIFEXITED(status) && WEXITSTATUS(status) == exit_for_memory;
}

}  // namespace jfif::extras
