#include "jfif/job.hpp"

namespace jfif::cli {

void CommonOptions::add_inputs_to(Command& command, const std::string& help) {
  command.positionals("IN", help + ", folders of them, or - for standard input", inputs);
}

void CommonOptions::add_strip_to(Command& command) {
  command.flag("--strip", "Keep only profile, orientation and density: no location, no attachments", strip);
}

void CommonOptions::add_output_and_flags_to(Command& command) {
  command.group("Output");
  command.text("-o,--output", "OUT", "The output for one input; - is standard output", output);
  add_flags_to(command);
  command.exclusive({"--output", "--out-dir"});
}

void CommonOptions::add_flags_to(Command& command) {
  command.text("--out-dir", "DIR", "Write the outputs here, mirroring folders", out_dir);
  command.flag("--force", "Replace existing outputs, or the input itself", force);
  command.group("Running");
  command.flag("--strict", "Fail on any warning", strict);
  command.flag("--quiet", "Report only errors, damage and losses", quiet);
  command.integer("--threads", "N", "Threads to use (default 0, every core that it may use)", threads, 0,
                  1024);
  command.limit_options(limits);
}

void add_score_target_to(Command& command, const std::string& help, std::optional<double>& target) {
  command.option("--target-ssimulacra2", "SCORE",
                 help +
                     "\n  50  medium: flaws show, and may annoy a little"
                     "\n  70  high: flaws are hard to find without the original"
                     "\n  80  very high: it looks the same beside the original"
                     "\n  90  visually lossless, even when flipping between them",
                 [&target](const std::string& text) { target = parse_number(text, 1, 99); });
}

void Job::require_no_warning(const Remarks& remarks) const {
  if (!is_strict || remarks.warnings.empty()) return;
  const Warning& first = remarks.warnings[0];
  throw Error(ErrorCode::corrupt,
              first.is_loss ? "strictness forbids this loss: " + first.message : first.message, first.offset,
              first.id);
}

void Job::commit(OutputFile& file, Remarks& remarks) const {
  remarks.add(file.remarks());
  require_no_warning(remarks);
  const bool is_in_place = is_same_file(input, output);
  if (const Warning* damage = remarks.damage(); is_in_place && damage != nullptr) {
    throw std::runtime_error("a damaged file is never replaced in place; name another output with -o (" +
                             damage->message + ")");
  }
  file.commit(is_in_place);
}

}  // namespace jfif::cli
