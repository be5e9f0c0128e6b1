#include "jfif/plan.hpp"

#include <unordered_map>

#include "jfif/output_names.hpp"

namespace jfif::cli {
namespace {

namespace fs = std::filesystem;

/// `place` is where the output would be with the input's name.
Job job_for(std::string input, const fs::path& place, const Conversion& conversion) {
  Job job{std::move(input), place};
  if (conversion.works_in_place) return job;
  job.stem = fs::path(place).replace_extension();
  if (!conversion.extension.empty() || !has_jpeg_name(place)) job.output = conversion.output_for(job.stem);
  return job;
}

}  // namespace

Plan::Plan(const CommonOptions& options, const Conversion& conversion)
    : is_batch(options.inputs.size() > 1 || !options.out_dir.empty() || !conversion.widths.empty()) {
  if (options.keep_rights && !options.strips_anything())
    throw UsageError("--keep goes with --strip; without it, all is kept");
  if (is_batch && !options.output.empty()) throw UsageError("-o takes one input; use --out-dir for several");
  // A JPEG file that is misnamed already may be edited in place.
  if (conversion.extension == ".jpg" ||
      (conversion.extension.empty() && !is_same_file(options.inputs[0], options.output))) {
    refuse_other_formats_name(options.output);
  }
  const bool is_in_place = conversion.works_in_place && options.out_dir.empty();
  FolderWalk walk{options.exclusions, left_out, conversion.takes_only_jpeg, is_in_place, options.out_dir};
  for (const std::string& input : options.inputs) {
    if (!walk.admits(input)) continue;
    std::error_code error;
    if (input == "-") {
      if (is_batch || conversion.name)
        throw UsageError("standard input cannot be one of a batch, as it has no name");
      jobs.push_back({input, options.output.empty() ? "-" : options.output});
    } else if (fs::is_directory(input, error)) {
      if (options.out_dir.empty() && !is_in_place)
        throw UsageError(input + " is a folder, which needs --out-dir");
      walk.run(input, [&](FolderWalk::Found found) {
        jobs.push_back(
            job_for(found.path, is_in_place ? found.path : options.out_dir / found.within, conversion));
        jobs.back().obstacle = std::move(found.obstacle);
      });
    } else if (!options.output.empty()) {
      jobs.push_back({input, options.output});
    } else {
      const fs::path path = input;
      jobs.push_back(
          job_for(input, options.out_dir.empty() ? path : options.out_dir / path.filename(), conversion));
    }
  }
  if (options.as_json && !options.is_dry_run && !jobs.empty() && descriptor_named(jobs[0].output) == 1)
    throw UsageError("--json and the file cannot share standard output");
  if (is_batch && !is_in_place)
    mark_collisions(jobs, conversion, {.limits = options.limits, .tables = options.tables.bytes});
}

void Plan::remove_leftovers() const {
  std::unordered_map<std::string, std::size_t> outputs_in;
  for (const Job& job : jobs) {
    if (job.output != "-") ++outputs_in[fs::path(job.output).parent_path()];
  }
  // Listing a huge folder for each of its files, one run at a time, would take longer than the work.
  constexpr std::size_t entries_for_output = 4096;
  for (const auto& [folder, count] : outputs_in)
    TemporaryFile::remove_leftovers(folder, count * entries_for_output);
}

}  // namespace jfif::cli
