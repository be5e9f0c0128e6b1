#include "base/cores.hpp"

#include <algorithm>
#include <array>
#include <charconv>
#include <climits>
#include <cstdio>
#include <memory>
#include <string_view>

#include "base/bytes.hpp"

#if !defined(_WIN32)
#include <unistd.h>
#endif
#if defined(__linux__)
#include <pthread.h>
#include <sched.h>
#endif

namespace jfif {
namespace {

/// The start of a file, or nothing.
std::string read_setting(const std::string& path) {
  const auto close = [](std::FILE* file) { std::fclose(file); };
  const std::unique_ptr<std::FILE, decltype(close)> file(std::fopen(path.c_str(), "r"), close);
  std::array<char, 8192> content{};
  return {content.data(), file ? std::fread(content.data(), 1, content.size(), file.get()) : 0};
}

/// Takes all up to the separator off the front, and the separator too.
std::string_view take_until(std::string_view& rest, char separator) {
  const std::string_view front = rest.substr(0, rest.find(separator));
  rest.remove_prefix(std::min(front.size() + 1, rest.size()));
  return front;
}

/// "max" and "-1", which mean no quota, are 0.
std::uint32_t microseconds_in(std::string_view word) {
  std::uint32_t value = 0;
  std::from_chars(word.data(), word.data() + word.size(), value);
  return value;
}

unsigned quota_of(const std::string& group, bool is_v2) {
  const std::string setting =
      is_v2 ? read_setting(group + "/cpu.max")
            : read_setting(group + "/cpu.cfs_quota_us") + " " + read_setting(group + "/cpu.cfs_period_us");
  std::string_view rest = setting;
  const std::uint64_t quota = microseconds_in(take_until(rest, ' '));
  const std::uint64_t period = microseconds_in(rest);
  return quota == 0 || period == 0 ? UINT_MAX : static_cast<unsigned>(ceil_div(quota, period));
}

}  // namespace

std::optional<unsigned> cores_in_quota(const std::string& root) {
  const std::string groups = read_setting(root + "/proc/self/cgroup");
  unsigned least = UINT_MAX;
  for (std::string_view lines = groups; !lines.empty();) {
    std::string_view path = take_until(lines, '\n');  // "number:controllers:path"
    take_until(path, ':');
    const std::string controllers(take_until(path, ':'));
    const bool is_v2 = controllers.empty();
    if (!is_v2 && ("," + controllers + ",").find(",cpu,") == std::string::npos) continue;
    // A parent's quota binds too, and a container may see its own group at the top, whatever the path says.
    const std::string top = root + (is_v2 ? "/sys/fs/cgroup" : "/sys/fs/cgroup/cpu");
    for (least = std::min(least, quota_of(top, is_v2)); path.starts_with('/') && path.size() > 1;
         path = path.substr(0, path.rfind('/'))) {
      least = std::min(least, quota_of(top + std::string(path), is_v2));
    }
  }
  return least == UINT_MAX ? std::nullopt : std::optional(least);
}

long current_process() {
#if defined(_WIN32)
  return 0;
#else
  return getpid();
#endif
}

#if defined(__linux__)

unsigned available_cores() {
  static const unsigned paid_for = cores_in_quota("").value_or(UINT_MAX);
  cpu_set_t mask;
  const unsigned allowed = sched_getaffinity(0, sizeof mask, &mask) == 0
                               ? static_cast<unsigned>(CPU_COUNT(&mask))
                               : std::thread::hardware_concurrency();
  return std::clamp(allowed, 1U, paid_for);
}

#else

unsigned available_cores() {
  return std::max(std::thread::hardware_concurrency(), 1U);
}

#endif

#if defined(__linux__) && defined(__GLIBC__)

int current_core() {
  return sched_getcpu();
}

void keep_off_core(std::thread& thread, int core) {
  cpu_set_t mask;
  if (core < 0 || sched_getaffinity(0, sizeof mask, &mask) != 0) return;
  CPU_CLR(static_cast<std::size_t>(core), &mask);
  if (CPU_COUNT(&mask) != 0) pthread_setaffinity_np(thread.native_handle(), sizeof mask, &mask);
}

#else

int current_core() {
  return -1;
}

void keep_off_core(std::thread& /*thread*/, int /*core*/) {}

#endif

}  // namespace jfif
