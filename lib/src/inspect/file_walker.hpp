#pragma once

#include "decode/file_reader.hpp"

namespace jfif::codec {

/// Reads all of a file's scans and keeps nothing of them. Unlike a FileReader, it takes every coding process
/// and goes on after any fault, for as long as there are segments.
class FileWalker {
 public:
  /// Throws unless the file starts with SOI.
  FileWalker(Bytes file, Report& report, const Limits& limits, Context& context)
      : input_(file), report_(report), context_(context), interpreter_(input_, report, limits) {}

  void run();

  [[nodiscard]] syntax::Interpreter& syntax() { return interpreter_; }

 private:
  /// Returns whether the file has ended.
  bool read_next_scan();
  void read_data(const Scan& scan);

  Input input_;
  Report& report_;
  Context& context_;
  syntax::Interpreter interpreter_;
  std::optional<Coefficients> blocks_;
  std::optional<entropy::ProgressiveReader> progressive_;
  bool has_scan_ = false;
  bool is_too_short_ = false;  // Then the frame's size is not to be believed.
};

}  // namespace jfif::codec
