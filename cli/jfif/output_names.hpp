// Keeps the jobs of a batch from writing to one name.
#pragma once

#include "jfif/job.hpp"

namespace jfif::cli {

/// Finds the jobs that want one output, or another's input.
void mark_collisions(std::vector<Job>& jobs, const Conversion& conversion, const DecodeOptions& decoding);

/// For a job that collides with others, chooses its output or sets its obstacle. That takes reading them, so
/// it is left until the job's turn.
void resolve_collision(Job& job);

}  // namespace jfif::cli
