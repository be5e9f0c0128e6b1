#include "jfif/batch_report.hpp"

#include "jfif/existing_output.hpp"
#include "os/input_file.hpp"

namespace jfif::cli {
namespace {

std::string words_for_writing(const std::string& input, const Output& output, const Stopwatch& stopwatch) {
  const auto bytes = static_cast<double>(output.jpeg_bytes);
  const auto [width, height] = output.size;
  return input + " -> " + (output.path == "-" ? "standard output" : output.path) + ": " +
         std::to_string(width) + "x" + std::to_string(height) + ", " + counted(output.jpeg_bytes, "byte") +
         " of JPEG, " + fixed(static_cast<double>(output.raw_bytes) / bytes, 1) + ":1, " +
         fixed(8 * bytes / width / height, 2) + " bits a pixel, " + stopwatch.reading();
}

JsonLine json_of(const std::string& input, Output output, const Remarks& remarks) {
  const bool is_written = output.state == Output::State::due;
  if (!is_written) measure_existing(output);
  JsonLine line;
  line.add_text("file", input);
  line.add_text("status", !is_written ? "skipped" : remarks.damage() != nullptr ? "damaged" : "written");
  line.add_text("output", output.path);
  if (output.size != Size{}) {
    line.add_number("width", output.size.width);
    line.add_number("height", output.size.height);
  }
  line.add_number("bytes", output.jpeg_bytes);
  if (!is_written) line.add_flag("stale", output.state == Output::State::stale);
  std::vector<Warning> notes;
  notes.reserve(remarks.notes.size());
  for (const std::string& note : remarks.notes) notes.push_back({.message = note});
  line.add_remarks("warnings", remarks.warnings);
  line.add_remarks("notes", notes);
  return line;
}

}  // namespace

std::string words_for_skipping(const std::string& input, const std::string& output, bool is_stale) {
  return input + ": skipped, " + output + (is_stale ? " exists and is stale" : " exists");
}

std::string words_for_stale(std::size_t count) {
  return count != 0 ? " (" + std::to_string(count) + " stale, which --update would redo)" : "";
}

void BatchReport::add(const Job& job, Outcome outcome, const Stopwatch& stopwatch) {
  const std::string input = input_name(job.input);
  const bool is_brief = options_.quiet || options_.as_json;
  if (!job.note.empty()) outcome.remarks.note(job.note);
  if (std::ranges::count(outcome.outputs, Output::State::due, &Output::state) == 0) outcome.remarks = {};
  print_remarks(outcome.remarks, input, is_brief);
  for (const Output& output : outcome.outputs) {
    const bool is_written = output.state == Output::State::due;
    const bool is_stale = output.state == Output::State::stale;
    ++(is_written ? written_ : skipped_);
    if (is_stale) ++stale_;
    if (is_written && outcome.remarks.damage() != nullptr) ++damaged_;
    if (options_.as_json) json_.print(json_of(input, output, outcome.remarks));
    if (is_brief) continue;
    print_message(is_written ? words_for_writing(input, output, stopwatch)
                             : words_for_skipping(input, output.path, is_stale));
  }
}

void BatchReport::add_failure(const Job& job) {
  ++failed_;
  print_message("jfif: " + current_failure(input_name(job.input), options_.limits));
  if (!options_.as_json) return;
  JsonLine line;
  line.add_text("file", input_name(job.input));
  line.add_text("status", "failed");
  line.add_text("error", current_cause(options_.limits));
  line.add_text("error_id", current_id());
  json_.print(line);
}

Status BatchReport::finish(const Plan& plan) {
  if ((plan.is_batch || options_.is_dry_run || plan.jobs.empty()) &&
      (!options_.quiet || failed_ != 0 || stale_ != 0)) {
    const bool has_several = written_ + skipped_ + failed_ != plan.jobs.size();
    print_message(counted(plan.jobs.size(), "file") +
                  (has_several ? ", " + counted(written_ + skipped_, "output") : "") + ": " +
                  std::to_string(written_) + " written" +
                  (damaged_ != 0 ? " (" + std::to_string(damaged_) + " from damaged input)" : "") + ", " +
                  std::to_string(skipped_) + " skipped" + words_for_stale(stale_) + ", " +
                  std::to_string(failed_) + " failed, " + stopwatch_.reading() + plan.left_out.in_words() +
                  (options_.is_dry_run ? "; a dry run, so nothing is written" : ""));
  }
  json_.finish();
  if (failed_ != 0) return Status::failed;
  return damaged_ != 0 ? Status::damaged : Status::done;
}

}  // namespace jfif::cli
