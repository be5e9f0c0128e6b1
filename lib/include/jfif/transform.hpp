#pragma once

#include <jfif/decode.hpp>

namespace jfif {

/// Clockwise.
enum class Rotation : std::uint8_t { none, by90, by180, by270 };

/// The steps apply in the order of the members.
struct TransformOptions {
  /// Keep only the luma of a YCbCr file.
  bool gray = false;
  /// Turn the picture upright by its Exif orientation. Rotating, flipping and cropping imply it, so
  /// that they act on the picture that a viewer shows.
  bool auto_orient = false;
  Rotation rotation = Rotation::none;
  Flip flip = Flip::none;
  /// Drop the partial edge blocks that a turn would move to the top or left, in place of throwing
  /// ErrorCode::not_lossless.
  bool trim = false;
  /// Its top left corner must lie on the grid of MCUs, or ErrorCode::not_lossless is thrown.
  std::optional<Rectangle> crop{};
  /// Make Huffman tables for this picture, in place of annex K's.
  bool optimize = false;
  /// Reduce the metadata as stripped() does, and drop the attachments.
  bool strip = false;
  /// As in DecodeOptions. A loss throws ErrorCode::not_lossless.
  bool strict = false;
  Limits limits{};
  unsigned threads = 1;
  /// As in EncodeOptions.
  bool progressive = false;
  /// These are as in DecodeOptions.
  const Cancellation* cancellation = nullptr;
  ThreadPool* pool = nullptr;
  std::span<const std::uint8_t> tables{};
  /// These are as in Change.
  bool keep_rights = false;
  bool strip_location = false;
};

struct Transformed {
  std::vector<std::uint8_t> file{};
  std::uint32_t width = 0;
  std::uint32_t height = 0;
  /// What followed the picture in the input and is not in the output: further pictures, a video, ...
  std::uint64_t dropped_bytes = 0;
  /// The input's faults, and what the output lacks unasked.
  std::vector<Warning> warnings{};
  /// What else the edit did, such as dropping previews.
  std::vector<Warning> notes{};
};

/// Edits a file's coefficients, so that nothing is lost. By default the result is sequential, and baseline
/// unless its quantization tables need 16 bits. Metadata and attachments go through adapt(). It is always
/// Huffman-coded, and has its tables. Lossless and 12-bit files, and those of unknown colours, are refused.
[[nodiscard]] JFIF_API Transformed transform(std::span<const std::uint8_t> file,
                                             const TransformOptions& options = {});

}  // namespace jfif
