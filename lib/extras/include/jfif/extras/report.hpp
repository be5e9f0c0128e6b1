// What jfif-dump shows of a JPEG file.
#pragma once

#include <jfif/check.hpp>
#include <jfif/decode.hpp>

namespace jfif::extras {

struct ReportOptions {
  /// Also decode the scans, and list what check() finds.
  bool check = false;
  Limits limits{};
  /// As in DecodeOptions. They must outlive the report.
  std::span<const std::uint8_t> tables{};
  /// Take the picture's fingerprint(), for the JSON too.
  bool fingerprint = false;
};

struct TextOptions {
  bool with_segments = true;
  bool with_tables = false;
  /// By a terminal's escape codes.
  bool with_colour = false;
};

/// A thumbnail, a block of metadata or an attachment, as a file of its own.
struct Extract {
  std::string name;  ///< Never taken from the file, so it is safe as a path.
  std::vector<std::uint8_t> content;
};

struct Inspection;

/// Text from the file, and its name, are escaped in every form.
class Report {
 public:
  enum class Ending : std::uint8_t { complete, without_eoi, before_picture };

  /// `file` must outlive it. Throws jfif::Error if that is not JPEG, or is over the limits.
  JFIF_API Report(std::string name, std::span<const std::uint8_t> file, const ReportOptions& options = {});
  JFIF_API Report(Report&&) noexcept;
  JFIF_API Report& operator=(Report&&) noexcept;
  JFIF_API ~Report();

  [[nodiscard]] JFIF_API std::string text(const TextOptions& options = {}) const;
  /// One line of ASCII. docs/programs.md lists the fields.
  [[nodiscard]] JFIF_API std::string json() const;
  /// One page that needs no other file and runs no script.
  [[nodiscard]] JFIF_API std::string html() const;
  [[nodiscard]] JFIF_API std::vector<Extract> extracts() const;

  /// Empty unless the options asked for a check.
  [[nodiscard]] JFIF_API std::span<const Finding> findings() const;
  /// Empty unless the options asked for one, and the picture is whole.
  [[nodiscard]] JFIF_API const std::string& fingerprint() const;
  /// Whether the file is cut off. One with too many segments to list counts as complete.
  [[nodiscard]] JFIF_API Ending ending() const;

 private:
  std::unique_ptr<const Inspection> inspection_;
};

}  // namespace jfif::extras
