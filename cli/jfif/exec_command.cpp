#include <cstdlib>

#include "jfif/commands.hpp"
#include "os/launcher.hpp"
#include "os/terminal.hpp"

namespace jfif::cli {
namespace {

/// What LD_PRELOAD is to gain. A client's symbols have the version of its ABI, and those without one find the
/// first.
std::string drop_in_libraries() {
#ifdef JFIF_LIBJPEG_FROM_PROGRAMS
  const std::filesystem::path folder =
      (own_path().parent_path() / JFIF_LIBJPEG_FROM_PROGRAMS).lexically_normal();
  if (folder.native().find_first_of(" :") != std::string::npos)
    throw FileError(folder,
                    "the loader cannot preload from a path with a space or a colon, so move jfif elsewhere");
  std::string list;
  for (const char* name : {"libjpeg.so.62", "libjpeg.so.8"}) {
    if (!exists(folder / name)) throw FileError(folder / name, "it is missing from this installation");
    list += (list.empty() ? "" : ":") + (folder / name).native();
  }
  return list;
#else
  throw std::runtime_error(
      "this build has no drop-in libjpeg, which needs Linux; for Pillow there is jfif.pillow");
#endif
}

class ExecCommand final : public Subcommand {
 public:
  ExecCommand(Command& program, std::span<char* const> words)
      : Subcommand(program.subcommand(
            "exec", "Run a program with jfif in place of its libjpeg: jfif exec [flags] -- COMMAND...",
            "  jfif exec -- python3 train.py\n"
            "  jfif exec --tune visual -- convert a.png -quality 85 a.jpg")),
        words_(words.begin(), words.end()) {
    command().choice<std::string>("--tune", "Write smaller files where the program only sets a quality",
                                  tune_, {{"psnr", "psnr"}, {"visual", "visual"}});
  }

  Status run() override {
    if (words_.empty()) throw UsageError("the command to run is missing (see --help)");
    // What is there already comes first, as a sanitizer's runtime must.
    const char* const preloaded = std::getenv("LD_PRELOAD");
    set_variable("LD_PRELOAD", (preloaded != nullptr && *preloaded != 0 ? std::string(preloaded) + ":" : "") +
                                   drop_in_libraries());
    if (!tune_.empty()) set_variable("JFIF_TUNE", tune_);
    const std::optional<std::filesystem::path> file = find_program(words_[0]);
    if (const std::optional<std::string> why = file ? why_unreachable(*file) : std::nullopt)
      print_message("jfif: " + words_[0] + " keeps its own JPEG code, because " + *why);
    const std::error_code error = become(words_);
    print_message("jfif: " + words_[0] + ": " + error.message());
    return error == std::errc::no_such_file_or_directory ? Status::no_such_command
                                                         : Status::cannot_run_command;
  }

 private:
  std::vector<std::string> words_;
  std::string tune_;
};

}  // namespace

std::span<char* const> take_command_to_run(std::span<char* const>& words) {
  const auto word = [&](std::size_t i) { return std::string_view(i < words.size() ? words[i] : ""); };
  if (word(1) != "exec") return {};
  std::size_t end = 2;
  while (word(end).starts_with('-') && word(end) != "--")
    end += word(end) == "--tune" && end + 1 < words.size() ? 2U : 1U;
  const std::span command = words.subspan(end + (word(end) == "--" ? 1 : 0));
  words = words.first(end);
  return command;
}

std::unique_ptr<Subcommand> add_exec(Command& program, std::span<char* const> words) {
  return std::make_unique<ExecCommand>(program, words);
}

}  // namespace jfif::cli
