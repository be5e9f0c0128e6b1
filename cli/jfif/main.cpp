#include <algorithm>

#include "jfif/commands.hpp"

namespace jfif::cli {
namespace {

Status run(int argc, char** argv) {
  Command program =
      Command::program("jfif", "Writes, reads, edits and compares JPEG files.",
                       "  jfif encode photo.png -q 90\n"
                       "  jfif decode photo.jpg -o photo.png\n"
                       "  jfif transform photo.jpg --rotate 90 -o turned.jpg\n"
                       "  jfif encode --help\n\n"
                       "Exit status: 0 done, 1 failed, 2 wrong usage, 3 written from damaged input.");
  const std::array subcommands{add_encode(program), add_decode(program), add_transform(program),
                               add_compare(program)};
  if (!program.parse(argc, argv)) return Status::done;
  return (*std::ranges::find_if(subcommands, &Subcommand::was_chosen))->run();
}

}  // namespace
}  // namespace jfif::cli

int main(int argc, char** argv) {
  return jfif::cli::run_program("jfif", jfif::cli::run, argc, argv);
}
