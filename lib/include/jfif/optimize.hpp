#pragma once

#include <jfif/decode.hpp>

namespace jfif {

struct OptimizeOptions {
  /// Make the file progressive, or baseline, if it is then smaller than it was. Unset: it stays as it is.
  std::optional<bool> progressive{};
  /// Reduce the metadata as stripped() does, and drop the attachments. Where that cannot be done, as in a
  /// damaged file, it throws.
  bool strip = false;
  /// These are as in DecodeOptions.
  bool strict = false;
  Limits limits{};
  unsigned threads = 1;
  /// Allow loss: encode the picture anew, to this score of ssimulacra2() against the input's pixels, if that
  /// is a tenth smaller than the lossless result. Such a file is marked, and is never degraded again.
  std::optional<double> target_ssimulacra2{};
  /// These too are as in DecodeOptions.
  const Cancellation* cancellation = nullptr;
  ThreadPool* pool = nullptr;
  /// These are as in Change. Where a location cannot be removed, it throws.
  bool keep_rights = false;
  bool strip_location = false;
  /// Turn the picture upright by its Exif orientation, even if the file then grows. If that would lose
  /// anything but previews, the file is kept as it was, with the note "not-upright".
  bool auto_orient = false;
};

struct Optimized {
  /// No larger than the input, unless it is turned. If nothing is gained, it is a copy.
  std::vector<std::uint8_t> file{};
  bool progressive = false;
  /// The input's faults. One that is_damage(), or is "cut-attachment", keeps the file as it was.
  std::vector<Warning> warnings{};
  /// What went, or why the file was kept as it was.
  std::vector<Warning> notes{};
  /// The result's score, if this call encoded the picture anew and so changed its pixels.
  std::optional<double> ssimulacra2{};
  bool is_turned = false;
};

/// Codes a file's coefficients again in fewer bytes, and reads the result back to see that they are the same.
/// Metadata and attachments are copied byte for byte, but for the offsets in an MPF index. A file that would
/// lose by that, such as a signed one, is kept as it was. Optimizing the result again changes nothing.
/// A result that browsers cannot open has the note "not-for-browsers".
[[nodiscard]] JFIF_API Optimized optimize(std::span<const std::uint8_t> file,
                                          const OptimizeOptions& options = {});

}  // namespace jfif
