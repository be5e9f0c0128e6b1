#include "dump/dump_file.hpp"

#include <jfif/extras/report.hpp>
#include <nlohmann/json.hpp>

#include "os/input_file.hpp"
#include "os/output_file.hpp"

namespace jfif::cli {
namespace {

namespace fs = std::filesystem;

void save_extracts(const std::string& name, const std::vector<Extract>& extracts, const fs::path& folder,
                   bool force, Dumped& result) {
  std::error_code error;
  for (const Extract& extract : extracts) {
    if (!force && fs::exists(fs::symlink_status(folder / extract.name, error))) {
      throw FileError(folder / extract.name, "exists already; use --force to replace it");
    }
  }
  fs::create_directories(folder, error);
  if (error) throw FileError(folder, "cannot be made: " + error.message());
  for (const Extract& extract : extracts) {
    write_file(folder / extract.name, extract.content);
    result.messages.push_back(name + " -> " + (folder / extract.name).string() + ": " +
                              counted(extract.content.size(), "byte"));
  }
  if (extracts.empty()) result.messages.push_back(name + ": there is nothing to extract");
}

/// Says so if the walk did not reach EOI. It counts as a failure only if there was no picture at all.
void report_early_end(const std::string& name, Report::Ending ending, Dumped& result) {
  if (ending == Report::Ending::complete) return;
  result.has_failed = ending == Report::Ending::before_picture;
  result.messages.push_back("jfif-dump: " + name +
                            (result.has_failed
                                 ? ": the file is cut off before the picture begins"
                                 : ": warning: the file has no EOI marker, and may be cut off"));
}

std::string json_failure(const std::string& name, const std::string& cause, std::string_view id,
                         bool was_to_be_checked) {
  using Json = nlohmann::ordered_json;
  Json json{{"file", name}, {"error", cause}, {"error_id", id}, {"segments", Json::array()}};
  if (was_to_be_checked)
    json.update(Json{{"valid", false}, {"verdict", "unreadable"}, {"findings", Json::array()}});
  return json.dump(-1, ' ', true, Json::error_handler_t::replace) + "\n";
}

/// `result` has the file's JSON, if that is wanted.
void add_entry(const AuditEntry& entry, const DumpOptions& options, Dumped& result) {
  result.verdict = entry.verdict;
  if (options.as_csv) {
    result.data = entry.csv();
  } else if (!options.as_json) {
    result.data = entry.text(options.fingerprints, wants_colour());
  }
  if (options.quiet && !entry.is_lost()) result.data.clear();
  // A list that goes to a file is not read at once.
  if (entry.is_lost() && (options.as_csv || options.as_json) && result.messages.empty()) {
    result.messages.push_back("jfif-dump: " + entry.file + ": " +
                              (entry.verdict == jfif::Verdict::damaged ? "damaged: " : "") + entry.reason +
                              " [" + std::string(entry.rule) + "]");
  }
}

void inspect(const std::string& path, std::size_t index, std::size_t count, const DumpOptions& options,
             Dumped& result) {
  InputFile input(path, InputFile::AccessTime::kept);
  require_jpeg(input);
  const bool checks = options.checks || options.audits;
  const bool reads_scans = checks || !options.html_path.empty();
  const std::vector<std::uint8_t> file =
      reads_scans ? read_jpeg_within(input, options.limits) : input.read_rest(options.limits);
  const std::string name = input_name(path);
  const Report report(name, file,
                      {.check = reads_scans,
                       .limits = remaining_limits(file.size(), options.limits),
                       .tables = options.tables.bytes,
                       .fingerprint = options.fingerprints});

  if (!options.html_path.empty()) {
    if (!options.force &&
        (is_same_file(path, options.html_path) || options.tables.are_in(options.html_path))) {
      throw std::runtime_error("--html would replace it; use --force if that is meant");
    }
    write_file(options.html_path, bytes_of(report.html()));
  }
  if (const fs::path folder = options.extract_folder; !folder.empty()) {
    save_extracts(name, report.extracts(), count == 1 ? folder : folder / std::to_string(index + 1),
                  options.force, result);
  }
  const bool writes_files = !options.html_path.empty() || !options.extract_folder.empty();
  if (options.as_json) {
    result.data = report.json();
  } else if (!options.audits && (checks || options.shows_tables || !writes_files)) {
    result.data =
        (index == 0 || checks ? "" : "\n") + report.text({!checks, options.shows_tables, wants_colour()});
  }
  if (!checks) return report_early_end(name, report.ending(), result);
  const AuditEntry entry = AuditEntry::of(name, report.findings(), report.fingerprint());
  if (options.audits) add_entry(entry, options, result);
  result.has_failed =
      entry.is_lost() ||
      (options.checks && std::ranges::count(report.findings(), Severity::violation, &Finding::severity) != 0);
}

}  // namespace

Dumped dump_file(const std::string& path, const std::string& obstacle, std::size_t index, std::size_t count,
                 const DumpOptions& options) {
  Dumped result;
  try {
    if (!obstacle.empty()) throw std::runtime_error(obstacle);
    inspect(path, index, count, options, result);
  } catch (...) {
    const AuditEntry entry{input_name(path), jfif::Verdict::unreadable, "", current_id(),
                           current_cause(options.limits)};
    result.has_failed = true;
    if (options.as_json)
      result.data = json_failure(entry.file, entry.reason, entry.rule, options.checks || options.audits);
    if (options.audits) {
      add_entry(entry, options, result);
    } else {
      result.messages.push_back("jfif-dump: " + current_failure(entry.file, options.limits));
    }
  }
  return result;
}

}  // namespace jfif::cli
