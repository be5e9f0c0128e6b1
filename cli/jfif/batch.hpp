#pragma once

#include "jfif/plan.hpp"

namespace jfif::cli {

/// Does the jobs, as many at a time as there are threads, and those without a job help the others. `work`
/// must not throw.
void for_each_job(Plan& plan, const CommonOptions& options, const std::function<void(const Job&)>& work);

void make_folder_for(const std::string& output);

/// Converts all the inputs. One that fails does not stop the rest.
Status run_jobs(const CommonOptions& options, const Conversion& conversion);

}  // namespace jfif::cli
