#include "c_api/outcome.hpp"

#include <algorithm>
#include <span>

namespace jfif::c_api {
namespace {

jfif_status status_for(ErrorCode code) {
  switch (code) {
    case ErrorCode::not_jpeg: return JFIF_NOT_JPEG;
    case ErrorCode::truncated: return JFIF_TRUNCATED;
    case ErrorCode::corrupt: return JFIF_CORRUPT;
    case ErrorCode::unsupported: return JFIF_UNSUPPORTED;
    case ErrorCode::limit_exceeded: return JFIF_LIMIT_EXCEEDED;
    case ErrorCode::unreachable_target: return JFIF_UNREACHABLE_TARGET;
    case ErrorCode::not_lossless: return JFIF_NOT_LOSSLESS;
    case ErrorCode::cancelled: return JFIF_CANCELLED;
    default: return JFIF_INVALID_ARGUMENT;
  }
}

void copy_text(std::string_view text, std::span<char> to) {
  to[text.copy(to.data(), to.size() - 1)] = '\0';
}

jfif_status described(jfif_status status, std::string_view message, std::uint64_t offset, jfif_error* error) {
  if (error != nullptr) {
    error->offset = offset;
    copy_text(message, error->message);
  }
  return status;
}

}  // namespace

void Outcome::clear() noexcept {
  error_id_[0] = '\0';
  warnings_.clear();
  texts_.clear();
}

void Outcome::add(const std::vector<Warning>& warnings, bool are_notes) {
  for (const Warning& warning : warnings) {
    warnings_.push_back({kept(warning.message), kept(warning.id), warning.offset, warning.first_lost_row,
                         warning.lost_rows, warning.is_loss ? 1U : 0U, are_notes ? 1U : 0U, 0, "", 0});
  }
}

void Outcome::add(const std::vector<Finding>& findings) {
  for (const auto& [rule, clause, severity, offset, message, verdict] : findings) {
    warnings_.push_back({kept(message), kept(rule), offset, 0, 0, 0, severity == Severity::note ? 1U : 0U,
                         JFIF_NOTE + static_cast<std::uint32_t>(severity), kept(clause),
                         static_cast<std::uint32_t>(verdict)});
  }
}

jfif_status Outcome::succeed(jfif_error* error) const noexcept {
  const auto damage =
      std::ranges::find_if(warnings_, [](const jfif_warning& each) { return each.lost_rows != 0; });
  if (damage != warnings_.end()) return described(JFIF_DAMAGED, damage->message, damage->offset, error);
  const auto first = std::ranges::find(warnings_, 0U, &jfif_warning::is_note);
  return first != warnings_.end() ? described(JFIF_OK, first->message, first->offset, error)
                                  : described(JFIF_OK, "", 0, error);
}

jfif_status Outcome::fail(jfif_error* error) noexcept {
  clear();
  try {
    throw;
  } catch (const Error& failure) {
    copy_text(failure.id(), error_id_);
    return described(status_for(failure.code()), failure.what(), failure.offset(), error);
  } catch (const std::bad_alloc&) {
    copy_text("out-of-memory", error_id_);
    return described(JFIF_OUT_OF_MEMORY, "there is not enough memory", 0, error);
  } catch (const CallbackFailure& failure) {
    copy_text("callback-failed", error_id_);
    return described(JFIF_CALLBACK_FAILED, failure.what(), 0, error);
  } catch (const std::exception& failure) {
    copy_text("internal-error", error_id_);
    return described(JFIF_INTERNAL_ERROR, failure.what(), 0, error);
  }
}

}  // namespace jfif::c_api

const char* jfif_status_name(int status) {
  switch (status) {
    case JFIF_OK: return "ok";
    case JFIF_DAMAGED: return "damaged";
    case JFIF_INVALID_ARGUMENT: return "invalid argument";
    case JFIF_NOT_JPEG: return "not JPEG";
    case JFIF_TRUNCATED: return "truncated";
    case JFIF_CORRUPT: return "corrupt";
    case JFIF_UNSUPPORTED: return "unsupported";
    case JFIF_LIMIT_EXCEEDED: return "limit exceeded";
    case JFIF_UNREACHABLE_TARGET: return "unreachable target";
    case JFIF_OUT_OF_MEMORY: return "out of memory";
    case JFIF_INTERNAL_ERROR: return "internal error";
    case JFIF_NOT_LOSSLESS: return "not lossless";
    case JFIF_CALLBACK_FAILED: return "callback failed";
    case JFIF_CANCELLED: return "cancelled";
    default: return "unknown status";
  }
}
