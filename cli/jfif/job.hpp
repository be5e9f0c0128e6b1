// One input on its way to one output, and what the commands share around that.
#pragma once

#include <functional>
#include <jfif/contents.hpp>

#include "common/folder_walk.hpp"
#include "common/jpeg_input.hpp"
#include "jfif/name_template.hpp"
#include "os/output_file.hpp"

namespace jfif::cli {

struct CommonOptions {
  // In the order of the help, with a command's own flags in between.
  void add_inputs_to(Command& command, const std::string& help);
  void add_strip_to(Command& command);
  void add_json_to(Command& command);
  void add_output_and_flags_to(Command& command);
  /// The same without -o.
  void add_flags_to(Command& command);

  [[nodiscard]] bool strips_anything() const { return strip || strip_location; }
  /// The options, with what the flags say of stripping.
  template <class Options>
  [[nodiscard]] Options with_stripping(Options options) const {
    options.strip = strip;
    options.keep_rights = keep_rights;
    options.strip_location = strip_location;
    return options;
  }

  std::vector<std::string> inputs;
  std::string output;
  std::string out_dir;
  unsigned threads = 0;
  Limits limits;
  GivenTables tables;
  Exclusions exclusions;
  /// Those that the command adds, which an output may have though it is stripped.
  std::vector<std::string> comments;
  bool force = false;
  bool update = false;
  bool is_dry_run = false;
  bool as_json = false;
  bool quiet = false;
  bool strict = false;
  bool strip = false;
  bool keep_rights = false;
  bool strip_location = false;
};

/// --target-ssimulacra2, whose help goes on to say what the scores look like.
void add_score_target_to(Command& command, const std::string& help, std::optional<double>& target);

struct CollidingInput;

struct Output {
  /// A stale one is older than its input, or holds what is to be stripped.
  enum class State : std::uint8_t { due, skipped, stale };

  static Output written(std::string path, Size size, PixelFormat format, std::uint64_t jpeg_bytes) {
    return {std::move(path), State::due, size,
            std::uint64_t{size.width} * size.height * bytes_per_pixel(format), jpeg_bytes};
  }

  std::string path;
  State state = State::due;
  Size size{};
  std::uint64_t raw_bytes = 0;  // As 8-bit samples.
  std::uint64_t jpeg_bytes = 0;
};

struct Job {
  /// Throws if there is a warning and the job is strict. Called early, it keeps bytes from going down a pipe.
  void require_no_warning(const Remarks& remarks) const;
  /// Likewise, and for a damaged input that would be replaced by what was saved of it.
  void require_fit_to_write(const Remarks& remarks) const;
  /// Completes the output if it is fit to write, and adds its remarks.
  void commit(OutputFile& file, Remarks& remarks) const;

  std::string input;
  std::string output;
  /// Why it cannot be done, if planning has found a reason.
  std::string obstacle{};
  /// The output as it would be with the input's name and no extension.
  std::string stem{};
  /// The inputs, with this one, that want the same output: see resolve_collision().
  std::shared_ptr<const std::vector<CollidingInput>> collision{};
  std::size_t collision_index = 0;
  /// Why the output has another name than usual.
  std::string note{};
  /// Both go into all options, so that the job borrows the batch's threads and starts none.
  unsigned threads = 1;
  ThreadPool* pool = nullptr;
  bool is_strict = false;
  /// Takes the share that is done, from 0 to 1.
  std::function<void(double)> report_progress{};
  /// If the names have sizes in them, `output` is only a pattern, and this says what a size leads to.
  std::function<Output(Size)> output_of_size{};
};

struct Outcome {
  std::vector<Output> outputs{};
  Remarks remarks{};
};

/// What a command does to each file.
struct Conversion {
  [[nodiscard]] std::string output_for(const std::string& stem) const {
    return name ? name->path_for(stem) : stem + (extension.empty() ? ".jpg" : extension);
  }

  /// For the names that are derived. Empty keeps the input's, if that is one for JPEG.
  std::string extension{};
  bool takes_only_jpeg = false;
  std::function<Outcome(const Job&)> convert{};
  /// Without --out-dir each input is its own output, and with it names stay as they are.
  bool works_in_place = false;
  std::optional<NameTemplate> name{};
  std::span<const std::uint32_t> widths{};
};

}  // namespace jfif::cli
