#include "jfif/batch.hpp"

#include <atomic>
#include <jfif/jfif.hpp>

#include "jfif/output_names.hpp"
#include "jfif/progress.hpp"
#include "os/heap.hpp"
#include "os/input_file.hpp"

namespace jfif::cli {
namespace {

namespace fs = std::filesystem;

enum Result : std::uint8_t { written, damaged, skipped, failed, result_count };

std::string summary_of(const Job& job, const Outcome& outcome, const Stopwatch& stopwatch) {
  const auto bytes = static_cast<double>(outcome.jpeg_bytes);
  const double pixels = static_cast<double>(outcome.width) * outcome.height;
  return input_name(job.input) + " -> " + (job.output == "-" ? "standard output" : job.output) + ": " +
         std::to_string(outcome.width) + "x" + std::to_string(outcome.height) + ", " +
         counted(outcome.jpeg_bytes, "byte") + " of JPEG, " +
         fixed(static_cast<double>(outcome.raw_bytes) / bytes, 1) + ":1, " + fixed(8 * bytes / pixels, 2) +
         " bits a pixel, " + stopwatch.reading();
}

/// A power cut can leave a file's name without its content, or with zeros in place of it.
bool was_never_written(const std::string& path) try {
  InputFile file(path);
  return std::ranges::all_of(file.peek(1), [](std::uint8_t byte) { return byte == 0; });
} catch (const std::runtime_error&) {
  return false;
}

/// 0 if it has none, as a pipe.
std::uint64_t input_size(const Job& job) {
  std::error_code error;
  const std::uint64_t size = fs::file_size(job.input, error);
  return error ? 0 : size;
}

Result run_job(const Job& job, const CommonOptions& options, const Conversion& conversion, bool is_batch) {
  const Stopwatch stopwatch;
  try {
    if (!is_output_due(job, options, is_batch)) {
      if (!options.quiet) print_message(job.input + ": skipped, " + job.output + " exists");
      return skipped;
    }
    if (!options.out_dir.empty()) make_folder_for(job.output);
    Outcome outcome = conversion.convert(job);
    if (!job.note.empty()) outcome.remarks.note(job.note);
    print_remarks(outcome.remarks, input_name(job.input), options.quiet);
    if (!options.quiet) print_message(summary_of(job, outcome, stopwatch));
    return outcome.remarks.damage() != nullptr ? damaged : written;
  } catch (...) {
    print_message("jfif: " + current_failure(input_name(job.input), options.limits));
    return failed;
  }
}

}  // namespace

void for_each_job(Plan& plan, const CommonOptions& options, bool shows_progress,
                  const std::function<void(const Job&)>& work) {
  warm_up_heap();
  ThreadPool pool(options.threads);
  ProgressBar bar(plan.jobs.size(), shows_progress);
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

bool is_output_due(const Job& job, const CommonOptions& options, bool is_batch) {
  if (!job.obstacle.empty()) throw std::runtime_error(job.obstacle);
  if (job.output == "-" && is_terminal(Stream::output)) {
    throw std::runtime_error("a picture is not written to a terminal; name a file with -o");
  }
  if (is_same_file(job.input, job.output) && (!options.force || descriptor_named(job.output))) {
    throw std::runtime_error(
        "the output is the input itself; name another with -o, or use --force to replace it");
  }
  if (options.tables.are_in(job.output) && !options.force) {
    throw std::runtime_error(
        "the output is the file of tables; name another with -o, or use --force to replace it");
  }
  std::error_code error;
  const bool is_derived = options.output.empty() && job.output != "-";
  if (is_derived && !options.force && fs::exists(fs::symlink_status(job.output, error)) &&
      fs::exists(job.input, error)) {
    if (!is_batch || !fs::is_regular_file(job.output, error)) {
      throw FileError(job.output, "exists already; use --force to replace it");
    }
    if (!was_never_written(job.output)) return false;
  }
  return true;
}

void make_folder_for(const std::string& output) {
  const fs::path folder = fs::path(output).parent_path();
  std::error_code error;
  fs::create_directories(folder, error);
  if (error) throw FileError(folder, "cannot be made: " + error.message());
}

Status run_jobs(const CommonOptions& options, const Conversion& conversion) {
  const Stopwatch stopwatch;
  Plan plan(options, conversion);
  plan.remove_leftovers();
  std::array<std::atomic<std::size_t>, result_count> counts{};
  for_each_job(plan, options, !options.quiet,
               [&](const Job& job) { ++counts[run_job(job, options, conversion, plan.is_batch)]; });

  if (plan.is_batch && (!options.quiet || counts[failed] != 0)) {
    std::string summary = counted(plan.jobs.size(), "file") + ": " +
                          std::to_string(counts[written] + counts[damaged]) + " written";
    if (counts[damaged] != 0) summary += " (" + std::to_string(counts[damaged]) + " from damaged input)";
    summary += ", " + std::to_string(counts[skipped]) + " skipped, " + std::to_string(counts[failed]) +
               " failed, " + stopwatch.reading();
    if (plan.passed_over != 0) summary += "; passed over " + counted(plan.passed_over, "other file");
    print_message(summary);
  }
  if (counts[failed] != 0) return Status::failed;
  return counts[damaged] != 0 ? Status::damaged : Status::done;
}

}  // namespace jfif::cli
