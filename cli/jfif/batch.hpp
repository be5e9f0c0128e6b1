#pragma once

#include "jfif/job.hpp"

namespace jfif::cli {

/// Converts all the inputs, as many at a time as there are threads. One that fails does not stop the rest.
Status run_jobs(const CommonOptions& options, const Conversion& conversion);

}  // namespace jfif::cli
