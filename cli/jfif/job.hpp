// One input on its way to one output, and what the commands share around that.
#pragma once

#include <functional>

#include "common/jpeg_input.hpp"
#include "os/output_file.hpp"

namespace jfif::cli {

struct CommonOptions {
  // In the order of the help, with a command's own flags in between.
  void add_inputs_to(Command& command, const std::string& help);
  void add_strip_to(Command& command);
  void add_output_and_flags_to(Command& command);
  /// The same without -o.
  void add_flags_to(Command& command);

  std::vector<std::string> inputs;
  std::string output;
  std::string out_dir;
  unsigned threads = 0;
  Limits limits;
  GivenTables tables;
  bool force = false;
  bool quiet = false;
  bool strict = false;
  bool strip = false;
};

/// --target-ssimulacra2, whose help goes on to say what the scores look like.
void add_score_target_to(Command& command, const std::string& help, std::optional<double>& target);

struct CollidingInput;

struct Job {
  /// Throws if there is a warning and the job is strict. Called early, it keeps bytes from going down a pipe.
  void require_no_warning(const Remarks& remarks) const;
  /// Completes the output, and adds its remarks. A damaged input is never replaced by what was saved of it.
  void commit(OutputFile& file, Remarks& remarks) const;

  std::string input;
  std::string output;
  /// Why it cannot be done, if planning has found a reason.
  std::string obstacle{};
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
};

struct Outcome {
  std::uint32_t width = 0;
  std::uint32_t height = 0;
  std::uint64_t raw_bytes = 0;  // As 8-bit samples.
  std::uint64_t jpeg_bytes = 0;
  Remarks remarks{};
};

/// What a command does to each file.
struct Conversion {
  /// For the names that are derived. Empty keeps the input's, if that is one for JPEG.
  std::string extension{};
  bool takes_only_jpeg = false;
  std::function<Outcome(const Job&)> convert{};
  /// Without --out-dir each input is its own output, and with it names stay as they are.
  bool works_in_place = false;
};

}  // namespace jfif::cli
