#include "jfif/existing_output.hpp"

#include <jfif/extras/formats.hpp>
#include <jfif/extras/picture.hpp>

#include "os/input_file.hpp"

namespace jfif::cli {
namespace {

namespace fs = std::filesystem;

/// A power cut can leave a file's name without its content, or with zeros in place of it.
bool was_never_written(const std::string& path) try {
  InputFile file(path);
  return std::ranges::all_of(file.peek(1), [](std::uint8_t byte) { return byte == 0; });
} catch (const std::runtime_error&) {
  return false;
}

/// One that cannot be read is not known to be clean.
bool holds_what_should_go(const std::string& path, const CommonOptions& options) try {
  InputFile file(path);
  Contents contents = detect_format(file) == Format::jpeg
                          ? read_contents(file.read_rest(options.limits), options.limits)
                          : Picture(file, {.decoding = {.limits = options.limits}})
                                .take_contents({.leaves_jpeg = true})
                                .contents;
  std::erase_if(contents.metadata.comments, [&](const std::string& comment) {
    return std::ranges::count(options.comments, comment) != 0;
  });
  return needs_stripping(contents, options.with_stripping(Change{.limits = options.limits}));
} catch (const std::runtime_error&) {
  return true;
}

bool is_stale(const Job& job, const CommonOptions& options) {
  return fs::last_write_time(job.output) < fs::last_write_time(job.input) ||
         ((options.strip || options.strip_location) && holds_what_should_go(job.output, options));
}

}  // namespace

Output::State state_of_output(const Job& job, const CommonOptions& options, bool is_batch) {
  if (!job.obstacle.empty()) throw std::runtime_error(job.obstacle);
  if (job.output == "-" && !options.is_dry_run && is_terminal(Stream::output)) {
    throw std::runtime_error("a picture is not written to a terminal; name a file with -o");
  }
  if (is_same_file(job.input, job.output) && (!options.force || descriptor_named(job.output))) {
    throw std::runtime_error(
        "the output is the input itself; name another with -o, or use --force to replace it");
  }
  if (options.tables.are_in(job.output) && !options.force) {
    throw std::runtime_error(
        "the output is the file of tables; name another with -o, or use --force to replace it");
  }
  std::error_code error;
  if (options.force || job.input == "-" || (!options.output.empty() && !options.update) ||
      descriptor_named(job.output) || !fs::exists(fs::symlink_status(job.output, error)) ||
      !fs::exists(job.input, error)) {
    return Output::State::due;
  }
  const bool is_regular = fs::is_regular_file(job.output, error);
  if (!options.output.empty() && !is_regular) return Output::State::due;
  if (!(is_batch || options.update) || !is_regular)
    throw FileError(job.output, "exists already; use --force to replace it");
  if (was_never_written(job.output)) return Output::State::due;
  if (!is_stale(job, options)) return Output::State::skipped;
  return options.update ? Output::State::due : Output::State::stale;
}

void measure_existing(Output& output) try {
  InputFile file(output.path);
  output.jpeg_bytes = file.size().value_or(0);
  output.size =
      Reader([&file](std::span<std::uint8_t> buffer) { return file.read(buffer); }).header().stored_size;
} catch (const std::runtime_error&) {
  output.size = {};
}

}  // namespace jfif::cli
