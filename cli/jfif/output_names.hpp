// Keeps the jobs of a batch from writing to one name.
#pragma once

#include <mutex>
#include <unordered_map>
#include <unordered_set>

#include "jfif/job.hpp"

namespace jfif::cli {

/// Finds the jobs that want one output, or another's input.
void mark_collisions(std::vector<Job>& jobs, const Conversion& conversion, const DecodeOptions& decoding);

/// For a job that collides with others, chooses its output or sets its obstacle. That takes reading them, so
/// it is left until the job's turn.
void resolve_collision(Job& job);

/// For the names that have a picture's size in them, and so are not known in advance.
class OutputClaims {
 public:
  explicit OutputClaims(std::span<const Job> jobs);

  /// Throws if the job's output is another job's input, or has been claimed by one. Any thread may call it.
  void claim(const Job& job);

 private:
  std::unordered_set<std::string> inputs_;
  std::mutex mutex_;
  std::unordered_map<std::string, std::string> claimants_;
};

}  // namespace jfif::cli
