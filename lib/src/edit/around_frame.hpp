#pragma once

#include "decode/file_reader.hpp"
#include "edit/edit_plan.hpp"
#include "syntax/file_parts.hpp"

namespace jfif::codec {

/// What stands around the frame of a file that is optimized. It stays byte for byte, unless it is stripped or
/// the picture is turned.
class AroundFrame {
 public:
  /// The reader has read all of the file. It strips as the options say.
  AroundFrame(Bytes file, FileReader& reader, Contents contents, const OptimizeOptions& options,
              Engine engine);

  /// Why a new frame would do it harm, with the id of a note.
  [[nodiscard]] std::optional<Warning> obstacle() const;
  /// Puts it right for the turned picture, or says what that would cost.
  std::optional<std::string> turn(const EditPlan& plan);

  syntax::FileParts parts;
  bool is_stripped = false;
  /// These hold only if the file is replaced.
  std::vector<Warning> losses;
  std::vector<Warning> notes;

 private:
  [[nodiscard]] Change no_change() const;
  void strip();
  void take(Adapted adapted, syntax::FileParts& into);

  const syntax::Interpreter& syntax_;
  Contents contents_;
  const OptimizeOptions& options_;
  Engine engine_;
};

inline bool strips(const OptimizeOptions& options) {
  return options.strip || options.strip_location;
}

}  // namespace jfif::codec
