#pragma once

#include "jfif/job.hpp"

namespace jfif::cli {

/// Which input goes to which output.
struct Plan {
  Plan(const CommonOptions& options, const Conversion& conversion);

  /// The temporary files of killed runs, where the outputs go.
  void remove_leftovers() const;

  std::vector<Job> jobs;
  /// A batch skips the outputs that exist, and ends with a summary.
  bool is_batch = false;
  LeftOut left_out;
};

}  // namespace jfif::cli
