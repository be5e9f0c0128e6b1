#pragma once

#include <filesystem>
#include <jfif/image.hpp>
#include <optional>
#include <string>

namespace jfif::cli {

/// Throws a UsageError: whoever names a JPEG file so has expected a conversion.
void refuse_other_formats_name(const std::filesystem::path& output);

/// --name, such as "{width}/{stem}.jpg".
class NameTemplate {
 public:
  /// Throws a UsageError.
  explicit NameTemplate(std::string text);

  [[nodiscard]] bool has_height() const { return has("{height}"); }
  [[nodiscard]] bool has_size() const { return has("{width}") || has_height(); }
  /// `stem` is in the folder that the name counts from. Without a size, those fields stay as they are.
  [[nodiscard]] std::string path_for(const std::filesystem::path& stem, std::optional<Size> size = {}) const;

 private:
  [[nodiscard]] bool has(std::string_view field) const { return text_.find(field) != std::string::npos; }
  [[nodiscard]] std::string filled(const std::string& stem, std::optional<Size> size) const;

  std::string text_;
};

}  // namespace jfif::cli
