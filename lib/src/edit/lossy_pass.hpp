#pragma once

#include "decode/file_reader.hpp"

namespace jfif::codec {

/// The part of optimize() that allows loss: a file's pixels, to be encoded anew as a frame for the same file.
class LossyPass {
 public:
  /// Why a file's picture is not for this, or null.
  static const char* obstacle(const syntax::Interpreter& syntax);

  /// `reader` has read `file`, which has no obstacle(). All the memory is claimed from its budget.
  LossyPass(Bytes file, FileReader& reader, const OptimizeOptions& options, Context& context);

  /// The tables, header and scans of the smallest frame that reaches the score. Empty if none does.
  [[nodiscard]] std::vector<std::uint8_t> frame_for(double score, bool progressive);

  /// Decodes a finished file as any reader would, and scores it. Throws unless it reaches `least`.
  [[nodiscard]] double verify(Bytes file, double least);

 private:
  Context& context_;
  DecodeOptions decoding_;
  Image pixels_;
};

}  // namespace jfif::codec
