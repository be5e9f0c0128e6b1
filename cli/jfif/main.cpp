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
  const std::array subcommands{add_optimize(program),  add_encode(program),  add_decode(program),
                               add_transform(program), add_compare(program), add_exec(program, command)};
  if (!program.parse(static_cast<int>(words.size()), argv)) return Status::done;
  return (*std::ranges::find_if(subcommands, &Subcommand::was_chosen))->run();
}

}  // namespace
}  // namespace jfif::cli

int main(int argc, char** argv) {
  return jfif::cli::run_program("jfif", jfif::cli::run, argc, argv);
}
