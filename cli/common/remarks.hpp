#pragma once

#include <jfif/error.hpp>
#include <vector>

namespace jfif::cli {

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

  /// From the library.
  void add(const std::vector<Warning>& more_warnings, const std::vector<Warning>& more_notes = {});
  void add(const Remarks& more);

  void make_notes_of(std::string_view id);

  /// The first, or null.
  [[nodiscard]] const Warning* damage() const;

  /// Damage and losses are printed even when `quiet`.
  void print(const std::string& name, bool quiet) const;

  std::vector<Warning> warnings{};
  std::vector<std::string> notes{};
};

}  // namespace jfif::cli
