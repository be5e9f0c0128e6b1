#pragma once

#include <jfif/export.h>

#include <cstdint>
#include <stdexcept>
#include <string>

namespace jfif {

/// Later releases may add codes.
enum class ErrorCode : std::uint8_t {
  invalid_argument,    ///< An option or a view is out of range.
  buffer_too_small,    ///< The caller's output buffer cannot hold the result.
  not_jpeg,            ///< The input does not start as a JPEG file does.
  truncated,           ///< The input ends before any of the picture.
  corrupt,             ///< The input is broken past recovery, or has a fault and `strict` is set.
  unsupported,         ///< Valid JPEG of a kind that is not decoded: arithmetic, lossless, 12-bit, ...
  limit_exceeded,      ///< The input is past one of the Limits.
  unreachable_target,  ///< No quality meets the size or PSNR target.
  not_lossless,        ///< The transform would cut through blocks.
};

/// what() is one sentence that names the cause.
class JFIF_API Error : public std::runtime_error {
 public:
  Error(ErrorCode code, const std::string& message, std::uint64_t offset = 0)
      : std::runtime_error(message), code_(code), offset_(offset) {}

  [[nodiscard]] ErrorCode code() const noexcept { return code_; }
  /// Where in the input the fault lies, or 0 when it is not about a place.
  [[nodiscard]] std::uint64_t offset() const noexcept { return offset_; }

 private:
  ErrorCode code_;
  std::uint64_t offset_;
};

/// A fault in a file that was decoded all the same.
struct Warning {
  std::string message{};
  std::uint64_t offset = 0;
  /// The rows of the stored picture, at full scale, that damage has spoilt. None for a harmless oddity.
  std::uint32_t first_lost_row = 0;
  std::uint32_t lost_rows = 0;

  [[nodiscard]] bool is_damage() const noexcept { return lost_rows != 0; }
};

}  // namespace jfif
