#pragma once

#include <algorithm>
#include <jfif/error.hpp>
#include <vector>

namespace jfif::extras {

/// What there is to say about one file, beside whether it failed.
struct Remarks {
  /// An oddity in the input.
  void warn(std::string_view id, std::string message, std::uint64_t offset = 0) {
    warnings.push_back({.message = std::move(message), .offset = offset, .id = id});
  }
  /// The output lacks something, and nobody asked for that.
  void lose(std::string_view id, std::string message) {
    warnings.push_back({.message = std::move(message), .id = id, .is_loss = true});
  }
  void note(std::string message) { notes.push_back(std::move(message)); }

  /// As the core library gives them.
  void add(const std::vector<Warning>& more_warnings, const std::vector<Warning>& more_notes = {}) {
    warnings.insert(warnings.end(), more_warnings.begin(), more_warnings.end());
    for (const Warning& each : more_notes) note(each.message);
  }
  void add(const Remarks& more) {
    add(more.warnings);
    notes.insert(notes.end(), more.notes.begin(), more.notes.end());
  }

  /// Warning::is_damage() counts only what spoils rows.
  static bool is_damage(const Warning& warning) {
    return warning.is_damage() || warning.id == "cut-attachment";
  }
  /// The first, or null.
  [[nodiscard]] const Warning* damage() const {
    const auto found = std::ranges::find_if(warnings, is_damage);
    return found != warnings.end() ? &*found : nullptr;
  }

  std::vector<Warning> warnings{};
  std::vector<std::string> notes{};
};

}  // namespace jfif::extras
