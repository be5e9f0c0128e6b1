#include "jfif/job.hpp"

namespace jfif::cli {

void CommonOptions::add_paths_to(Command& command, const std::string& inputs_help) {
  command.positionals("IN", inputs_help + ", folders of them, or - for standard input", inputs);
  command.text("-o,--output", "OUT", "The output for one input; - is standard output", output);
}

void CommonOptions::add_flags_to(Command& command) {
  command.text("--out-dir", "DIR", "Write the outputs here, mirroring folders", out_dir);
  command.flag("--force", "Replace existing outputs, or the input itself", force);
  command.flag("--quiet", "Report only errors and damage", quiet);
  command.integer("--threads", "N", "Threads to use (default 0, every core)", threads, 0, 1024);
  command.limit_options(limits);
  command.exclusive({"--output", "--out-dir"});
}

void Job::commit(OutputFile& file, const std::vector<Warning>& warnings) const {
  const bool is_in_place = is_same_file(input, output);
  const auto damage = std::ranges::find_if(warnings, &Warning::is_damage);
  if (is_in_place && damage != warnings.end()) {
    throw std::runtime_error("a damaged file is never replaced in place; name another output with -o (" +
                             damage->message + ")");
  }
  file.commit(is_in_place);
}

bool has_damage(const std::vector<Warning>& warnings) {
  return std::ranges::any_of(warnings, &Warning::is_damage);
}

void print_remarks(const std::string& name, const std::vector<Warning>& warnings,
                   const std::vector<std::string>& notes, bool quiet) {
  const std::string lead = "jfif: " + name + ": ";
  for (const Warning& warning : warnings) {
    if (quiet && !warning.is_damage()) continue;
    print_message(lead + (warning.is_damage() ? "damage" : "warning") + " at offset " +
                  std::to_string(warning.offset) + ": " + warning.message);
  }
  for (std::size_t i = 0; !quiet && i < notes.size(); ++i) print_message(lead + "note: " + notes[i]);
}

}  // namespace jfif::cli
