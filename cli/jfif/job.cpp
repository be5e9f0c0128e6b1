#include "jfif/job.hpp"

namespace jfif::cli {

void CommonOptions::add_inputs_to(Command& command, const std::string& help) {
  command.positionals("IN", help + ", folders of them, or - for standard input", inputs);
}

void CommonOptions::add_strip_to(Command& command) {
  command.flag("--strip", "Keep only profile, orientation and density: no location, no attachments", strip);
  command.choice<bool>("--keep", "With --strip: also the creator, copyright and credit", keep_rights,
                       {{"rights", true}});
  command.flag("--strip-location", "Remove only where it was taken, and what could hide that",
               strip_location);
}

void CommonOptions::add_json_to(Command& command) {
  command.flag("--json", "Print one JSON object a line for each output", as_json);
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
  command.flag("--update", "Replace the outputs that are older than their input, or not yet stripped",
               update);
  exclusions.add_flag_to(command);
  command.group("Running");
  command.flag("--strict", "Fail on any warning", strict);
  command.flag("--quiet", "Report only errors, damage and losses", quiet);
  command.threads_option(threads);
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

void Job::require_fit_to_write(const Remarks& remarks) const {
  require_no_warning(remarks);
  if (const Warning* damage = remarks.damage(); damage != nullptr && is_same_file(input, output)) {
    throw std::runtime_error("a damaged file is never replaced in place; name another output with -o (" +
                             damage->message + ")");
  }
}

void Job::commit(OutputFile& file, Remarks& remarks) const {
  remarks.add(file.remarks());
  require_fit_to_write(remarks);
  file.commit(is_same_file(input, output));
}

}  // namespace jfif::cli
