// What the system says of this process, and of the cores that it may use.
#pragma once

#include <optional>
#include <string>
#include <thread>

namespace jfif {

/// Those of the affinity mask, or fewer if a container's CPU quota pays for fewer. At least 1.
unsigned available_cores();

/// The tightest CPU quota among this process's control groups, v1 or v2, in cores and rounded up. `root`
/// stands before the paths in /proc and /sys.
std::optional<unsigned> cores_in_quota(const std::string& root);

/// A number that changes in a forked child.
long current_process();

/// The core that the caller is running on, or -1.
int current_core();

/// Lets a thread run wherever the caller may, but for one core.
void keep_off_core(std::thread& thread, int core);

}  // namespace jfif
