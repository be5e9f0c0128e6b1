#pragma once

#include <jfif/export.h>

#include <cstdint>
#include <stdexcept>
#include <string>
#include <string_view>

namespace jfif {

/// Later releases may add codes.
enum class ErrorCode : std::uint8_t {
  invalid_argument,    ///< An option or a view is out of range, or does not suit the file.
  buffer_too_small,    ///< The caller's output buffer cannot hold the result.
  not_jpeg,            ///< The input does not start as a JPEG file does.
  truncated,           ///< The input ends before any of the picture.
  corrupt,             ///< The input is broken past recovery, or has a fault and `strict` is set.
  unsupported,         ///< Valid JPEG of a kind that this call does not take, such as hierarchical.
  limit_exceeded,      ///< The input is past one of the Limits.
  unreachable_target,  ///< No quality meets the target.
  not_lossless,        ///< The transform would cut through blocks, or lose something and `strict` is set.
  cancelled,           ///< The options' Cancellation has stopped the work.
};

/// what() is one sentence that names the cause. Its wording may change, so match on code() or id().
class JFIF_API Error : public std::runtime_error {
 public:
  /// `id` must last for ever. Without one, it is the name of the code.
  Error(ErrorCode code, const std::string& message, std::uint64_t offset = 0, std::string_view id = {})
      : std::runtime_error(message), code_(code), offset_(offset), id_(id.empty() ? name_of(code) : id) {}

  [[nodiscard]] ErrorCode code() const noexcept { return code_; }
  /// Where in the input the fault lies, or 0 when it is not about a place.
  [[nodiscard]] std::uint64_t offset() const noexcept { return offset_; }
  /// A stable name for the cause, such as "too-many-scans". docs/library.md lists them.
  [[nodiscard]] std::string_view id() const noexcept { return id_; }

 private:
  static constexpr std::string_view name_of(ErrorCode code) noexcept {
    switch (code) {
      case ErrorCode::invalid_argument: return "invalid-argument";
      case ErrorCode::buffer_too_small: return "buffer-too-small";
      case ErrorCode::not_jpeg: return "not-jpeg";
      case ErrorCode::truncated: return "truncated";
      case ErrorCode::corrupt: return "corrupt";
      case ErrorCode::unsupported: return "unsupported";
      case ErrorCode::limit_exceeded: return "limit-exceeded";
      case ErrorCode::unreachable_target: return "unreachable-target";
      case ErrorCode::not_lossless: return "not-lossless";
      case ErrorCode::cancelled: return "cancelled";
    }
    return "unknown";
  }

  ErrorCode code_;
  std::uint64_t offset_;
  std::string_view id_;
};

/// A fault in a file that was decoded all the same, or something that an output lacks.
struct Warning {
  std::string message{};
  std::uint64_t offset = 0;
  /// The rows of the stored picture, at full scale, that damage has spoilt. None for a harmless oddity.
  std::uint32_t first_lost_row = 0;
  std::uint32_t lost_rows = 0;
  /// A stable name, valid for ever: that of the broken rule, such as "missing-eoi", or of the kind of loss.
  std::string_view id{};
  /// The output lacks something that the input had, and nobody asked for that.
  bool is_loss = false;

  [[nodiscard]] bool is_damage() const noexcept { return lost_rows != 0; }
};

}  // namespace jfif
