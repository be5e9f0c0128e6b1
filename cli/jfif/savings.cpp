#include "jfif/savings.hpp"

#include <numeric>

#include "os/terminal.hpp"

namespace jfif::cli {
namespace {

constexpr std::array verdict_names{"optimized", "unchanged", "skipped", "damaged", "failed"};

std::string percent_saved(std::uint64_t before, std::uint64_t after) {
  return fixed(before == 0 ? 0 : 100 * static_cast<double>(before - after) / static_cast<double>(before), 1) +
         "%";
}

std::string json_list_of(const std::vector<Warning>& remarks) {
  std::string list;
  for (const Warning& remark : remarks) {
    list += (list.empty() ? R"({"id":)" : R"(,{"id":)") + json_string(remark.id) + R"(,"message":)" +
            json_string(remark.message) + "}";
  }
  return "[" + list + "]";
}

std::string json_line_of(const Saving& saving) {
  std::string line = R"({"file":)" + json_string(saving.file);
  const auto add = [&](const char* name, const std::string& value) {
    line.append(",\"").append(name).append("\":").append(value);
  };
  add("status", json_string(verdict_names[static_cast<std::size_t>(saving.verdict)]));
  if (!saving.output.empty() && saving.verdict <= Verdict::skipped) add("output", json_string(saving.output));
  if (saving.bytes_before) {
    add("bytes_before", std::to_string(*saving.bytes_before));
    add("bytes_after", std::to_string(saving.bytes_after));
    add("bytes_saved", std::to_string(*saving.bytes_before - saving.bytes_after));
  }
  if (saving.verdict <= Verdict::unchanged) add("progressive", saving.is_progressive ? "true" : "false");
  if (saving.verdict == Verdict::failed) {
    add("error", json_string(saving.error.message));
    add("error_id", json_string(saving.error.id));
  }
  add("warnings", json_list_of(saving.remarks.warnings));
  add("notes", json_list_of(saving.notes));
  if (saving.score) add("ssimulacra2", fixed(*saving.score, 6));
  return line + "}\n";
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
  bytes_after_ += saving.bytes_after;
  print(saving);
  try {
    if (as_json_ && !output_failure_) print_data(json_line_of(saving));
  } catch (const FileError&) {
    output_failure_ = std::current_exception();
  }
}

void Savings::print(const Saving& saving) const {
  if (saving.verdict == Verdict::failed) return print_message("jfif: " + saving.failure);
  const bool is_brief = is_quiet_ || as_json_;
  Remarks remarks = saving.remarks;
  remarks.add({}, saving.notes);
  print_remarks(remarks, saving.file, is_brief);
  if (saving.verdict == Verdict::damaged)
    return print_message("jfif: " + saving.file + ": it is damaged, and is left as it is");
  if (is_brief) return;
  if (saving.verdict == Verdict::skipped)
    return print_message(saving.file + ": skipped, " + saving.output + " exists");
  const std::uint64_t before = saving.bytes_before.value_or(0);
  const std::string names =
      saving.file + (saving.output.empty() || saving.output == "-" ? "" : " -> " + saving.output);
  print_message(names + ": " + counted(before, "byte") +
                (saving.verdict == Verdict::unchanged
                     ? ", unchanged"
                     : " to " + std::to_string(saving.bytes_after) + ", " +
                           percent_saved(before, saving.bytes_after) + " smaller" +
                           (saving.score ? ", with loss" : "")));
}

Status Savings::finish(std::size_t passed_over) {
  const Status status = count_of(Verdict::failed) != 0    ? Status::failed
                        : count_of(Verdict::damaged) != 0 ? Status::damaged
                                                          : Status::done;
  if (!is_quiet_ || status != Status::done) {
    std::string summary =
        counted(std::accumulate(counts_.begin(), counts_.end(), std::size_t{0}), "file") + ": ";
    for (std::size_t i = 0; i < counts_.size(); ++i) {
      if (i >= 2 && counts_[i] == 0) continue;
      summary += std::to_string(counts_[i]) + " " + verdict_names[i];
      summary += i == 0 && reencoded_ != 0 ? " (" + std::to_string(reencoded_) + " with loss), " : ", ";
    }
    summary += stopwatch_.reading();
    if (passed_over != 0) summary += "; passed over " + counted(passed_over, "other file");
    print_message(summary + (is_dry_run_ ? "; a dry run, so nothing is written" : ""));
    print_message(counted(bytes_before_, "byte") + " before, " + std::to_string(bytes_after_) + " after, " +
                  std::to_string(bytes_before_ - bytes_after_) + " saved (" +
                  percent_saved(bytes_before_, bytes_after_) + ")");
  }
  if (output_failure_) std::rethrow_exception(output_failure_);
  return status;
}

}  // namespace jfif::cli
