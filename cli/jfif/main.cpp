#include <algorithm>

#include "jfif/commands.hpp"

namespace jfif::cli {
namespace {

Status run(int argc, char** argv) {
  Command program = Command::program(
      "jfif", "Shrinks, writes, reads, edits and compares JPEG files.",
      "  jfif optimize photos/ --progressive\n"
      "  jfif encode photos/ --out-dir web/ --widths 400,800,1600 --srgb --strip --tune visual\n"
      "  jfif encode photo.heic -q 90\n"
      "  jfif decode photo.jpg -o photo.png\n"
      "  jfif transform photo.jpg --rotate 90 -o turned.jpg\n"
      "  jfif exec -- python3 train.py\n"
      "  jfif encode --help\n\n"
      "Exit status: 0 done, 1 failed, 2 wrong usage, 3 an input is damaged.");
  std::span<char* const> words(argv, static_cast<std::size_t>(argc));
  const std::span command = take_command_to_run(words);
  using Adder = std::function<std::unique_ptr<Subcommand>(Command&)>;
  const std::array<std::pair<std::string_view, Adder>, 6> known{
      {{"optimize", add_optimize},
       {"encode", add_encode},
       {"decode", add_decode},
       {"transform", add_transform},
       {"compare", add_compare},
       {"exec", [&](Command& to) { return add_exec(to, command); }}}};
  // Declaring the other commands' flags would take as long as coding a small photo.
  const std::string_view first = words.size() > 1 ? words[1] : "";
  const bool names_command =
      std::ranges::any_of(known, [&](const auto& each) { return each.first == first; });
  const bool needs_all = !names_command && (first != "--version" || words.size() > 2);
  std::vector<std::unique_ptr<Subcommand>> subcommands;
  for (const auto& [name, add] : known) {
    if (needs_all || name == first) subcommands.push_back(add(program));
  }
  if (!program.parse(static_cast<int>(words.size()), argv)) return Status::done;
  return (*std::ranges::find_if(subcommands, &Subcommand::was_chosen))->run();
}

}  // namespace
}  // namespace jfif::cli

int main(int argc, char** argv) {
  return jfif::cli::run_program("jfif", jfif::cli::run, argc, argv);
}
