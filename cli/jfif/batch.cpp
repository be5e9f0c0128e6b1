#include "jfif/batch.hpp"

#include <jfif/jfif.hpp>

#include "jfif/batch_report.hpp"
#include "jfif/existing_output.hpp"
#include "jfif/output_names.hpp"
#include "os/heap.hpp"

namespace jfif::cli {
namespace {

namespace fs = std::filesystem;

/// 0 if it has none, as a pipe.
std::uint64_t input_size(const Job& job) {
  std::error_code error;
  const std::uint64_t size = fs::file_size(job.input, error);
  return error ? 0 : size;
}

class Batch {
 public:
  Batch(const CommonOptions& options, const Conversion& conversion)
      : options_(options), conversion_(conversion), plan_(options, conversion) {
    if (conversion.name && conversion.name->has_size()) claims_.emplace(plan_.jobs);
  }

  Status run() {
    if (!options_.is_dry_run) plan_.remove_leftovers();
    for_each_job(plan_, options_, [&](const Job& job) {
      const Stopwatch stopwatch;
      try {
        if (!job.obstacle.empty()) throw std::runtime_error(job.obstacle);
        report_.add(job, claims_ ? convert_by_size(job, *conversion_.name) : convert(job), stopwatch);
      } catch (...) {
        report_.add_failure(job);
      }
    });
    return report_.finish(plan_);
  }

 private:
  Output prepare(const Job& job) {
    if (claims_) claims_->claim(job);
    const Output::State state = state_of_output(job, options_, plan_.is_batch);
    if (state == Output::State::due && !options_.is_dry_run &&
        (!options_.out_dir.empty() || conversion_.name))
      make_folder_for(job.output);
    return {job.output, state};
  }

  Outcome convert(const Job& job) {
    const Output output = prepare(job);
    return output.state == Output::State::due ? conversion_.convert(job) : Outcome{{output}};
  }

  Outcome convert_by_size(Job job, const NameTemplate& name) {
    job.output_of_size = [&, one = job](Size size) mutable {
      one.output = name.path_for(one.stem, size);
      return prepare(one);
    };
    const auto existing_path = [&](std::uint32_t width) {
      std::error_code ignored;
      const std::string path = name.path_for(job.stem, Size{width, 0});
      return !name.has_height() && fs::exists(path, ignored) ? std::optional(path) : std::nullopt;
    };
    // If each width has its file, the input need not be opened, which for some formats is most of the work.
    Outcome kept;
    for (const std::uint32_t width : conversion_.widths) {
      if (!existing_path(width)) break;
      const Output output = job.output_of_size({width, 0});
      if (output.state == Output::State::due) break;
      kept.outputs.push_back(output);
    }
    if (!kept.outputs.empty() && kept.outputs.size() == conversion_.widths.size()) return kept;

    Outcome outcome = conversion_.convert(job);
    for (const std::uint32_t width : conversion_.widths) {
      const std::optional<std::string> path = existing_path(width);
      if (path && std::ranges::count(outcome.outputs, *path, &Output::path) == 0)
        print_message("jfif: " + job.input + ": warning: it is too narrow for " + *path +
                      ", which is left as it is");
    }
    return outcome;
  }

  const CommonOptions& options_;
  const Conversion& conversion_;
  BatchReport report_{options_};
  Plan plan_;
  std::optional<OutputClaims> claims_;
};

}  // namespace

void for_each_job(Plan& plan, const CommonOptions& options, const std::function<void(const Job&)>& work) {
  warm_up_heap();
  ThreadPool pool(options.threads);
  ProgressBar bar(plan.jobs.size(), !options.quiet);
  std::vector<std::uint64_t> costs(plan.jobs.size());
  if (pool.size() > 1) std::ranges::transform(plan.jobs, costs.begin(), input_size);
  pool.for_each(costs, [&](const ThreadPool::Item& item) {
    Job job = std::move(plan.jobs[item.index]);
    job.threads = item.threads;
    job.pool = &pool;
    job.is_strict = options.strict;
    job.report_progress = [&bar, before = 0.0](double share) mutable {
      bar.advance(share - std::exchange(before, share));
    };
    resolve_collision(job);
    work(job);
    job.report_progress(1);
  });
}

void make_folder_for(const std::string& output) {
  const fs::path folder = fs::path(output).parent_path();
  std::error_code error;
  if (!folder.empty()) fs::create_directories(folder, error);
  if (error) throw FileError(folder, "cannot be made: " + error.message());
}

Status run_jobs(const CommonOptions& options, const Conversion& conversion) {
  return Batch(options, conversion).run();
}

}  // namespace jfif::cli
