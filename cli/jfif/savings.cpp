#include "jfif/savings.hpp"

#include <numeric>

#include "jfif/batch_report.hpp"

namespace jfif::cli {
namespace {

constexpr std::array status_names{"optimized", "unchanged", "skipped", "damaged", "failed"};

/// A turn may make it negative.
std::int64_t saved(std::uint64_t before, std::uint64_t after) {
  return static_cast<std::int64_t>(before) - static_cast<std::int64_t>(after);
}

std::string percent_changed(std::uint64_t before, std::uint64_t after) {
  const double change = std::abs(static_cast<double>(saved(before, after)));
  return fixed(before == 0 ? 0 : 100 * change / static_cast<double>(before), 1) + "%";
}

JsonLine json_line_of(const Saving& saving) {
  JsonLine line;
  line.add_text("file", saving.file);
  line.add_text("status", status_names[static_cast<std::size_t>(saving.verdict)]);
  if (!saving.output.empty() && saving.verdict <= Verdict::skipped) line.add_text("output", saving.output);
  if (saving.bytes_before) {
    line.add_number("bytes_before", *saving.bytes_before);
    line.add_number("bytes_after", saving.bytes_after);
    line.add_number("bytes_saved", saved(*saving.bytes_before, saving.bytes_after));
  }
  if (saving.verdict <= Verdict::unchanged) line.add_flag("progressive", saving.is_progressive);
  if (saving.verdict == Verdict::failed) {
    line.add_text("error", saving.error.message);
    line.add_text("error_id", saving.error.id);
  }
  line.add_remarks("warnings", saving.remarks.warnings);
  line.add_remarks("notes", saving.notes);
  if (saving.score) line.add("ssimulacra2", fixed(*saving.score, 6));
  if (saving.is_turned) line.add_flag("turned", true);
  if (saving.is_stale) line.add_flag("stale", true);
  return line;
}

}  // namespace

void Saving::fail(const Limits& limits) {
  verdict = Verdict::failed;
  error = {.message = current_cause(limits), .id = current_id()};
  failure = current_failure(file, limits);
}

void Savings::add(const Saving& saving) {
  const std::scoped_lock lock(mutex_);
  ++counts_[static_cast<std::size_t>(saving.verdict)];
  bytes_before_ += saving.bytes_before.value_or(0);
  if (saving.score) ++reencoded_;
  if (saving.is_turned) ++turned_;
  if (saving.is_stale) ++stale_;
  bytes_after_ += saving.bytes_after;
  print(saving);
  if (options_.as_json) json_.print(json_line_of(saving));
}

void Savings::print(const Saving& saving) const {
  if (saving.verdict == Verdict::failed) return print_message("jfif: " + saving.failure);
  const bool is_brief = options_.quiet || options_.as_json;
  Remarks remarks = saving.remarks;
  remarks.add({}, saving.notes);
  print_remarks(remarks, saving.file, is_brief);
  if (saving.verdict == Verdict::damaged)
    return print_message("jfif: " + saving.file + ": it is damaged, and is left as it is");
  for (const Warning& note : saving.notes) {
    if (is_brief && (note.id == "re-encoded" || note.id == "not-upright"))
      print_remarks({.notes = {note.message}}, saving.file, false);
  }
  if (is_brief) return;
  if (saving.verdict == Verdict::skipped)
    return print_message(words_for_skipping(saving.file, saving.output, saving.is_stale));
  const std::uint64_t before = saving.bytes_before.value_or(0);
  const std::string names =
      saving.file + (saving.output.empty() || saving.output == "-" ? "" : " -> " + saving.output);
  print_message(names + ": " + counted(before, "byte") +
                (saving.verdict == Verdict::unchanged
                     ? ", unchanged"
                     : " to " + std::to_string(saving.bytes_after) + ", " +
                           percent_changed(before, saving.bytes_after) +
                           (saving.bytes_after > before ? " larger" : " smaller") +
                           (saving.is_turned ? ", turned upright" : "") +
                           (saving.score ? ", with loss" : "")));
}

std::string Savings::words_for_count(Verdict verdict) const {
  const auto among = [](std::size_t count, const char* kind) {
    return count != 0 ? " (" + std::to_string(count) + " " + kind + ")" : "";
  };
  std::string words =
      std::to_string(count_of(verdict)) + " " + status_names[static_cast<std::size_t>(verdict)];
  if (verdict == Verdict::optimized) words += among(turned_, "turned") + among(reencoded_, "with loss");
  if (verdict == Verdict::skipped) words += words_for_stale(stale_);
  return verdict <= Verdict::unchanged || count_of(verdict) != 0 ? words + ", " : "";
}

Status Savings::finish(const LeftOut& left_out) {
  const Status status = count_of(Verdict::failed) != 0    ? Status::failed
                        : count_of(Verdict::damaged) != 0 ? Status::damaged
                                                          : Status::done;
  if (!options_.quiet || status != Status::done || stale_ != 0) {
    std::string summary =
        counted(std::accumulate(counts_.begin(), counts_.end(), std::size_t{0}), "file") + ": ";
    for (std::size_t i = 0; i < counts_.size(); ++i) summary += words_for_count(static_cast<Verdict>(i));
    print_message(summary + stopwatch_.reading() + left_out.in_words() +
                  (options_.is_dry_run ? "; a dry run, so nothing is written" : ""));
    print_message(counted(bytes_before_, "byte") + " before, " + std::to_string(bytes_after_) + " after, " +
                  std::to_string(std::abs(saved(bytes_before_, bytes_after_))) +
                  (bytes_after_ > bytes_before_ ? " more (" : " saved (") +
                  percent_changed(bytes_before_, bytes_after_) + ")");
  }
  json_.finish();
  return status;
}

}  // namespace jfif::cli
