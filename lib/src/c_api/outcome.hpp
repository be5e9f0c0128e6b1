#pragma once

#include <jfif/jfif.h>

#include <array>
#include <forward_list>
#include <jfif/check.hpp>
#include <vector>

namespace jfif::c_api {

/// Thrown through the library when a jfif_source or jfif_sink fails.
struct CallbackFailure : std::runtime_error {
  using std::runtime_error::runtime_error;
};

/// What a call had to say, in the C API's terms.
class Outcome {
 public:
  void clear() noexcept;
  void add(const std::vector<Warning>& warnings, bool are_notes = false);
  void add(const std::vector<Finding>& findings);

  /// Both describe the call in `error`, unless that is null. The second is for a catch block.
  jfif_status succeed(jfif_error* error) const noexcept;
  jfif_status fail(jfif_error* error) noexcept;

  [[nodiscard]] const char* error_id() const { return error_id_.data(); }
  [[nodiscard]] const jfif_warning* warning(std::size_t index) const {
    return index < warnings_.size() ? &warnings_[index] : nullptr;
  }

 private:
  const char* kept(std::string_view text) { return texts_.emplace_front(text).c_str(); }

  std::array<char, 64> error_id_{};  // A failure must not need memory.
  std::forward_list<std::string> texts_;
  std::vector<jfif_warning> warnings_;
};

}  // namespace jfif::c_api
