#include <jfif/thread_pool.hpp>
#include <map>
#include <mutex>

#include "common/folder_walk.hpp"
#include "common/progress.hpp"
#include "dump/dump_file.hpp"
#include "os/heap.hpp"

namespace jfif::cli {
namespace {

/// Prints the files in their order, whichever is done first.
class Printer {
 public:
  void add(std::size_t index, Dumped dumped) {
    const std::scoped_lock lock(mutex_);
    waiting_.emplace(index, std::move(dumped));
    while (const auto next = waiting_.extract(printed_)) {
      ++printed_;
      for (const std::string& message : next.mapped().messages) print_message(message);
      print_data(next.mapped().data);
      counts_.add(next.mapped().verdict);
      has_failure_ = has_failure_ || next.mapped().has_failed;
    }
  }

  [[nodiscard]] const VerdictCounts& counts() const { return counts_; }
  [[nodiscard]] bool has_failure() const { return has_failure_; }

 private:
  std::mutex mutex_;
  std::map<std::size_t, Dumped> waiting_;
  std::size_t printed_ = 0;
  VerdictCounts counts_;
  bool has_failure_ = false;
};

bool is_folder(const std::string& path) {
  std::error_code ignored;
  return path != "-" && std::filesystem::is_directory(path, ignored);
}

Status dump_all(const std::vector<std::string>& paths, const Exclusions& exclusions, unsigned threads,
                const DumpOptions& options) {
  const Stopwatch stopwatch;
  LeftOut left_out;
  FolderWalk walk{exclusions, left_out};
  std::vector<std::pair<std::string, std::string>> files;  // Each with its obstacle.
  for (const std::string& path : paths) {
    if (!walk.admits(path)) continue;
    if (is_folder(path)) {
      walk.run(path,
               [&](FolderWalk::Found found) { files.emplace_back(found.path, std::move(found.obstacle)); });
    } else {
      files.emplace_back(path, "");
    }
  }

  if (options.as_csv) print_data(AuditEntry::csv_heading);
  if (files.size() > 1) warm_up_heap();
  Printer printer;
  {
    ProgressBar bar(files.size(), options.audits && !options.quiet);
    ThreadPool(threads).for_each(std::vector<std::uint64_t>(files.size()), [&](const ThreadPool::Item& item) {
      const auto& [path, obstacle] = files[item.index];
      printer.add(item.index, dump_file(path, obstacle, item.index, files.size(), options));
      bar.advance(1);
    });
  }
  const bool is_batch = files.size() != 1 || is_folder(paths[0]);
  if ((options.audits || files.empty()) && is_batch && (!options.quiet || printer.has_failure()))
    print_message(printer.counts().in_words() + ", " + stopwatch.reading() + left_out.in_words());
  return printer.has_failure() ? Status::failed : Status::done;
}

Status run(int argc, char** argv) {
  std::vector<std::string> paths;
  Exclusions exclusions;
  unsigned threads = 0;
  DumpOptions options;
  Command command = Command::program("jfif-dump", "Shows what is in JPEG files, and what is wrong with them.",
                                     "  jfif-dump photo.jpg --tables\n"
                                     "  jfif-dump --check *.jpg\n"
                                     "  jfif-dump --check --csv --fingerprint archive/ > before.csv\n"
                                     "  jfif-dump photo.jpg --html report.html\n"
                                     "  jfif-dump --json *.jpg | jq .quality");
  command.positionals("FILE", "JPEG files, folders of them, or - for standard input", paths);
  command.flag("--json", "Print one JSON object a line for each file", options.as_json);
  command.flag("--check", "Validate against T.81 and JFIF; exit 1 on a violation", options.checks);
  command.flag("--tables", "Show quantization tables and Huffman codes", options.shows_tables);
  options.tables.add_flag_to(command);
  command.text("--html", "OUT", "Write a page about one file", options.html_path);
  command.text("--extract", "DIR", "Save thumbnails, profile, Exif, XMP and attachments",
               options.extract_folder);
  command.flag("--force", "Replace files that were extracted before", options.force);
  command.group("Auditing: a folder or one of the first three gives each file one verdict");
  command.flag("--csv", "Print a table for a spreadsheet", options.as_csv);
  command.flag("--fingerprint", "Add a SHA-256 of the picture, which no lossless recoding changes",
               options.fingerprints);
  command.flag("--quiet", "List only the damaged and unreadable files", options.quiet);
  exclusions.add_flag_to(command);
  command.threads_option(threads);
  command.limit_options(options.limits);
  command.exclusive({"--json", "--csv"});
  if (!command.parse(argc, argv)) return Status::done;
  options.audits =
      options.as_csv || options.fingerprints || options.quiet || std::ranges::any_of(paths, is_folder);
  if (options.audits && options.shows_tables && !options.as_json)
    throw UsageError("--tables does not go with a folder, --csv, --fingerprint or --quiet");
  if (!options.html_path.empty() && (paths.size() != 1 || is_folder(paths[0])))
    throw UsageError("--html takes one file");
  if (options.html_path == "-" &&
      (options.as_json || options.checks || options.audits || options.shows_tables)) {
    throw UsageError("--html - needs standard output to itself");
  }
  return dump_all(paths, exclusions, threads, options);
}

}  // namespace
}  // namespace jfif::cli

int main(int argc, char** argv) {
  return jfif::cli::run_program("jfif-dump", jfif::cli::run, argc, argv);
}
