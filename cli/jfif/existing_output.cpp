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

std::optional<Contents> contents_of(const std::string& path, const CommonOptions& options) try {
  InputFile file(path);
  if (detect_format(file) == Format::jpeg)
    return read_contents(file.read_rest(options.limits), options.limits);
  return Picture(file, {.decoding = {.limits = options.limits}})
      .take_contents({.leaves_jpeg = true})
      .contents;
} catch (const std::runtime_error&) {
  return std::nullopt;
}

bool holds_what_should_go(const std::string& path, const CommonOptions& options) {
  std::optional<Contents> contents = contents_of(path, options);
  if (!contents) return true;  // It is not known to be clean.
  std::erase_if(contents->metadata.comments, [&](const std::string& comment) {
    return std::ranges::count(options.comments, comment) != 0;
  });
  return needs_stripping(*contents, options.with_stripping(Change{.limits = options.limits}));
}

/// A camera's IMG.jpg beside its IMG.HEIC has the output's name, and is no output.
bool may_be_original(const Job& job, const CommonOptions& options) {
  const fs::path output = fs::absolute(job.output);
  const fs::path input = fs::absolute(job.input);
  if (!options.output.empty() || output.stem() != input.stem() ||
      !fs::equivalent(output.parent_path(), input.parent_path()))
    return false;
  return needs_stripping({{.exif = contents_of(job.output, options).value_or(Contents{}).metadata.exif}},
                         {.strip = true, .keep_rights = true});
}

bool is_stale(const Job& job, const CommonOptions& options) {
  return fs::last_write_time(job.output) < fs::last_write_time(job.input) ||
         (options.strips_anything() && holds_what_should_go(job.output, options));
}

}  // namespace

Output::State state_of_output(const Job& job, const CommonOptions& options, bool is_batch) {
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
  if (!options.update) return Output::State::stale;
  if (may_be_original(job, options))
    throw FileError(job.output,
                    "stands beside its input and has Exif data, so it may be an original; use --out-dir, or "
                    "--force to replace it");
  return Output::State::due;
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
