#pragma once

#include "jfif/job.hpp"

namespace jfif::cli {

/// Whether the job's output is to be written, given what is there. Throws if it may not be.
Output::State state_of_output(const Job& job, const CommonOptions& options, bool is_batch);

/// Fills in the sides and the bytes of a JPEG file that is skipped, as far as they can be read.
void measure_existing(Output& output);

}  // namespace jfif::cli
