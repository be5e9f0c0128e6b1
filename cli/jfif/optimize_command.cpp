#include <jfif/memory.hpp>
#include <map>
#include <set>

#include "common/jpeg_input.hpp"
#include "jfif/batch.hpp"
#include "jfif/commands.hpp"
#include "jfif/existing_output.hpp"
#include "jfif/memory_gate.hpp"
#include "jfif/savings.hpp"
#include "os/input_file.hpp"
#include "os/original.hpp"

namespace jfif::cli {
namespace {

namespace fs = std::filesystem;

/// For a file's first name among the jobs, its further ones.
using HardLinks = std::map<std::string, std::vector<std::string>>;

/// Leaves one job for each file, however many of the paths lead to it.
HardLinks merge_hard_links(std::vector<Job>& jobs) {
  const auto target_of = [](const std::string& path) {
    std::error_code ignored;
    return fs::canonical(path, ignored).string();
  };
  HardLinks links;
  std::map<FileId, std::size_t> firsts;
  std::set<std::string> entries;
  std::size_t kept = 0;
  for (Job& job : jobs) {
    if (const std::optional<Inode> inode = job.obstacle.empty() ? inode_of(job.input) : std::nullopt) {
      const auto [first, is_new] = firsts.try_emplace(inode->id, kept);
      const bool is_new_link = inode->hard_links > 1 && entries.insert(target_of(job.input)).second;
      if (!is_new && is_new_link) links[jobs[first->second].input].push_back(job.input);
      if (!is_new) continue;
    }
    std::swap(jobs[kept++], job);
  }
  jobs.resize(kept);
  return links;
}

/// The name in its folder, which is the same however a path gets there. A link is not followed.
fs::path entry_of(const fs::path& path) {
  return fs::canonical(fs::absolute(path).parent_path()) / path.filename();
}

class OptimizeCommand final : public Subcommand {
 public:
  explicit OptimizeCommand(Command& program)
      : Subcommand(program.subcommand("optimize", "Make JPEG files smaller, in place and without loss.",
                                      "  jfif optimize photos/\n"
                                      "  jfif optimize photos/ --progressive --dry-run\n"
                                      "  jfif optimize archive/ --auto-orient --progressive\n"
                                      "  jfif optimize *.jpg --progressive --strip --out-dir web/\n"
                                      "  jfif optimize photos/ --target-ssimulacra2 80 --out-dir web/")) {
    Command& flags = command();
    flags.positionals("PATH", "JPEG files, folders of them, or - to go from standard input to output",
                      common_.inputs);
    flags.group("The picture");
    flags.flag("--auto-orient", "Turn upright by the Exif orientation, where that loses nothing",
               wants_upright_);
    flags.group("Coding");
    flags.flag("--progressive", "Make files progressive, which saves the most on photos", wants_progressive_);
    flags.flag("--baseline", "Make files baseline, if they then still shrink", wants_baseline_);
    flags.exclusive({"--progressive", "--baseline"});
    flags.group("With loss, which needs --out-dir or --force");
    add_score_target_to(flags, "Re-encode to look this good, if that saves a further tenth", target_);
    flags.group("Metadata");
    common_.add_strip_to(flags);
    flags.group("Output");
    flags.flag("--dry-run", "Only say what would be saved", common_.is_dry_run);
    flags.flag("--json", "Print one JSON object a line for each file", common_.as_json);
    common_.add_flags_to(flags);
  }

  Status run() override {
    const bool is_piped = std::ranges::count(common_.inputs, "-") != 0;
    const bool replaces_inputs = common_.out_dir.empty() && !is_piped && !common_.is_dry_run;
    if (target_ && replaces_inputs && !common_.force) {
      throw UsageError(
          "--target-ssimulacra2 loses detail for good: add --out-dir for copies, or --force to replace the "
          "files");
    }
    Savings savings(common_);
    Plan plan(common_, {.takes_only_jpeg = true, .works_in_place = true});
    if (!common_.is_dry_run) plan.remove_leftovers();
    if (common_.out_dir.empty() && !is_piped) links_ = merge_hard_links(plan.jobs);
    for_each_job(plan, common_, [&](const Job& job) {
      Saving saving{.file = input_name(job.input)};
      try {
        shrink(job, saving);
      } catch (...) {
        saving.fail(common_.limits);
      }
      savings.add(saving);
    });
    return savings.finish(plan.left_out);
  }

 private:
  void shrink(const Job& job, Saving& saving) {
    const bool is_piped = job.input == "-";
    const bool is_in_place = !is_piped && common_.out_dir.empty();
    if (!job.obstacle.empty()) throw std::runtime_error(job.obstacle);
    if (!is_in_place) saving.output = job.output;
    if (const Output::State state = is_in_place ? Output::State::due : state_of(job);
        state != Output::State::due) {
      saving.verdict = Verdict::skipped;
      saving.is_stale = state == Output::State::stale;
      return;
    }

    // Before the content, so that no change can slip in between.
    const std::optional<Original> original = is_piped ? std::nullopt : std::optional(Original(job.input));
    InputFile input(job.input, InputFile::AccessTime::kept);
    require_jpeg(input);
    const std::vector<std::uint8_t> old = read_jpeg_within(input, common_.limits);
    saving.bytes_before = saving.bytes_after = old.size();
    const OptimizeOptions options = options_for(job, old.size());
    const MemoryGate::Pass pass(gate_, memory_to_optimize(old, options));
    Optimized result = optimize(old, options);
    saving.is_progressive = result.progressive;
    saving.remarks.add(result.warnings);
    if (saving.remarks.damage() != nullptr) {
      saving.verdict = Verdict::damaged;
      if (is_piped && !common_.is_dry_run) write_file("-", old);
      return;
    }

    const bool is_changed = result.file != old;
    if (is_in_place && is_changed) {
      const auto found = links_.find(job.input);
      const std::span links = found != links_.end() ? std::span(found->second) : std::span<std::string>();
      if (has_links_elsewhere(*original, links.size(), saving)) {
        saving.is_progressive = read_header(old, {.limits = common_.limits}).progressive;
        if (result.is_turned)
          saving.notes.push_back(
              {.message = "it is not turned upright, as it is kept as it was", .id = "not-upright"});
        return;
      }
      original->require_replaceable();
      if (!common_.is_dry_run) original->replace(old, result.file, links);
    } else if (is_piped && !common_.is_dry_run) {
      write_file("-", result.file);
    } else if (!is_in_place && !common_.is_dry_run) {
      make_folder_for(job.output);
      original->write_like(job.output, result.file, saving.remarks);
    }
    saving.notes = std::move(result.notes);
    saving.bytes_after = result.file.size();
    saving.score = result.ssimulacra2;
    saving.is_turned = result.is_turned;
    saving.verdict = is_changed ? Verdict::optimized : Verdict::unchanged;
  }

  /// With --force an output that only links to the input is replaced, and so the input stays as it is.
  [[nodiscard]] Output::State state_of(const Job& job) const {
    if (job.input == "-" || !is_same_file(job.input, job.output)) return state_of_output(job, common_, true);
    if (entry_of(job.output) == entry_of(job.input) || entry_of(job.output) == fs::canonical(job.input)) {
      throw std::runtime_error(std::string("the output is the input itself; leave out --out-dir ") +
                               (target_ ? "and give --force " : "") + "to work in place");
    }
    // It has all that the input has.
    const bool is_stale = common_.strips_anything();
    if (common_.force || (is_stale && common_.update)) return Output::State::due;
    return is_stale ? Output::State::stale : Output::State::skipped;
  }

  [[nodiscard]] OptimizeOptions options_for(const Job& job, std::size_t held) const {
    return common_.with_stripping(OptimizeOptions{.progressive = wants_progressive_ || wants_baseline_
                                                                     ? std::optional(wants_progressive_)
                                                                     : std::nullopt,
                                                  .strict = common_.strict,
                                                  .limits = remaining_limits(held, common_.limits),
                                                  .threads = job.threads,
                                                  .target_ssimulacra2 = target_,
                                                  .pool = job.pool,
                                                  .auto_orient = wants_upright_});
  }

  /// Names that are not known cannot be moved to a new file, and writing over the old one could lose it.
  bool has_links_elsewhere(const Original& original, std::size_t known_links, Saving& saving) const {
    if (original.hard_links() <= known_links + 1) return false;
    const std::string reason = "it is kept as it was: it has hard links that are not among the paths given";
    if (common_.strips_anything() || common_.strict)
      throw Error(ErrorCode::not_lossless, reason, 0, "links-elsewhere");
    saving.notes.push_back({.message = reason, .id = "links-elsewhere"});
    return true;
  }

  CommonOptions common_;
  bool wants_progressive_ = false;
  bool wants_baseline_ = false;
  std::optional<double> target_;
  bool wants_upright_ = false;
  HardLinks links_;
  MemoryGate gate_{std::uint64_t{2} << 30};
};

}  // namespace

std::unique_ptr<Subcommand> add_optimize(Command& program) {
  return std::make_unique<OptimizeCommand>(program);
}

}  // namespace jfif::cli
