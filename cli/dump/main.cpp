#include <jfif/extras/report.hpp>
#include <nlohmann/json.hpp>

#include "common/command_line.hpp"
#include "common/jpeg_input.hpp"
#include "os/input_file.hpp"
#include "os/output_file.hpp"

namespace jfif::cli {
namespace {

namespace fs = std::filesystem;

struct Options {
  std::vector<std::string> paths;
  bool as_json = false;
  bool checks = false;
  bool shows_tables = false;
  bool force = false;
  std::string html_path;
  std::string extract_folder;
  Limits limits;
  GivenTables tables;
};

void save_extracts(const std::string& name, const std::vector<Extract>& extracts, const fs::path& folder,
                   bool force) {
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
    print_message(name + " -> " + (folder / extract.name).string() + ": " +
                  counted(extract.content.size(), "byte"));
  }
  if (extracts.empty()) print_message(name + ": there is nothing to extract");
}

/// Says so if the walk did not reach EOI. It counts as a failure only if there was no picture at all.
bool report_early_end(const std::string& name, Report::Ending ending) {
  if (ending == Report::Ending::complete) return true;
  const bool has_picture = ending == Report::Ending::without_eoi;
  print_message("jfif-dump: " + name +
                (has_picture ? ": warning: the file has no EOI marker, and may be cut off"
                             : ": the file is cut off before the picture begins"));
  return has_picture;
}

std::string json_failure(const std::string& name, const std::string& cause, std::string_view id,
                         bool was_to_be_checked) {
  using Json = nlohmann::ordered_json;
  Json json{{"file", name}, {"error", cause}, {"error_id", id}, {"segments", Json::array()}};
  if (was_to_be_checked)
    json.update(Json{{"valid", false}, {"verdict", "unreadable"}, {"findings", Json::array()}});
  return json.dump(-1, ' ', true, Json::error_handler_t::replace) + "\n";
}

/// Leaves in `output` what is for standard output, and returns whether all is well.
bool inspect(const Options& options, std::size_t index, std::string& output) {
  const std::string& path = options.paths[index];
  InputFile input(path);
  require_jpeg(input);
  const bool reads_scans = options.checks || !options.html_path.empty();
  const std::vector<std::uint8_t> file =
      reads_scans ? read_jpeg_within(input, options.limits) : input.read_rest(options.limits);
  const std::string name = input_name(path);
  const Report report(name, file,
                      {.check = reads_scans,
                       .limits = remaining_limits(file.size(), options.limits),
                       .tables = options.tables.bytes});

  if (!options.html_path.empty()) {
    if (!options.force &&
        (is_same_file(path, options.html_path) || options.tables.are_in(options.html_path))) {
      throw std::runtime_error("--html would replace it; use --force if that is meant");
    }
    write_file(options.html_path, bytes_of(report.html()));
  }
  if (const fs::path folder = options.extract_folder; !folder.empty()) {
    save_extracts(name, report.extracts(),
                  options.paths.size() == 1 ? folder : folder / std::to_string(index + 1), options.force);
  }
  const bool writes_files = !options.html_path.empty() || !options.extract_folder.empty();
  if (options.as_json) {
    output = report.json();
  } else if (options.checks || options.shows_tables || !writes_files) {
    output = (index == 0 || options.checks ? "" : "\n") +
             report.text({!options.checks, options.shows_tables, wants_colour()});
  }
  if (!options.checks) return report_early_end(name, report.ending());
  return std::ranges::count(report.findings(), Severity::violation, &Finding::severity) == 0;
}

Status run(int argc, char** argv) {
  Options options;
  Command command = Command::program("jfif-dump", "Shows what is in JPEG files, and what is wrong with them.",
                                     "  jfif-dump photo.jpg --tables\n"
                                     "  jfif-dump --check *.jpg\n"
                                     "  jfif-dump photo.jpg --html report.html\n"
                                     "  jfif-dump --json *.jpg | jq .quality");
  command.positionals("FILE", "JPEG files, or - for standard input", options.paths);
  command.flag("--json", "Print one JSON object a line for each file", options.as_json);
  command.flag("--check", "Validate against T.81 and JFIF; exit 1 on a violation", options.checks);
  command.flag("--tables", "Show quantization tables and Huffman codes", options.shows_tables);
  options.tables.add_flag_to(command);
  command.text("--html", "OUT", "Write a page about one file", options.html_path);
  command.text("--extract", "DIR", "Save thumbnails, profile, Exif, XMP and attachments",
               options.extract_folder);
  command.flag("--force", "Replace files that were extracted before", options.force);
  command.limit_options(options.limits);
  if (!command.parse(argc, argv)) return Status::done;
  if (!options.html_path.empty() && options.paths.size() != 1) throw UsageError("--html takes one file");
  if (options.html_path == "-" && (options.as_json || options.checks || options.shows_tables)) {
    throw UsageError("--html - needs standard output to itself");
  }

  Status status = Status::done;
  for (std::size_t index = 0; index < options.paths.size(); ++index) {
    const std::string name = input_name(options.paths[index]);
    std::string report;
    try {
      if (!inspect(options, index, report)) status = Status::failed;
    } catch (...) {
      print_message("jfif-dump: " + current_failure(name, options.limits));
      if (options.as_json)
        report = json_failure(name, current_cause(options.limits), current_id(), options.checks);
      status = Status::failed;
    }
    print_data(report);
  }
  return status;
}

}  // namespace
}  // namespace jfif::cli

int main(int argc, char** argv) {
  return jfif::cli::run_program("jfif-dump", jfif::cli::run, argc, argv);
}
