// What is in a file. The text, the JSON and the page are all made from this.
#pragma once

#include <jfif/extras/report.hpp>
#include <jfif/jfif.hpp>

#include "util/bytes.hpp"
#include "util/verdicts.hpp"

namespace jfif::extras {

/// Marker codes that the inspector needs by number (T.81 table B.1).
inline constexpr std::uint8_t app0 = 0xE0;
inline constexpr std::uint8_t com = 0xFE;

/// A segment. An SOS takes in the scan's data after it, so that each part has a marker or a reason to exist.
struct Part {
  [[nodiscard]] std::uint64_t size() const { return segment.size + scan_bytes; }

  Segment segment;
  /// The marker's name, or "fill", "stray", "trailing" or "unlisted".
  std::string name;
  /// For APPn: "JFIF", "Exif", "ICC", ..., or the text that it starts with.
  std::string format{};
  /// What the bytes are spent on: "picture", "tables", "Exif", ...
  std::string purpose{};
  std::uint64_t scan_bytes = 0;
  ScanStatistics scan{};
  /// Then a scan's header means other things.
  bool is_in_lossless_frame = false;
};

/// One of the pictures that an MPF segment lists (CIPA DC-007). The first is the file itself.
struct ListedPicture {
  std::uint64_t offset = 0;
  std::uint64_t size = 0;
};

struct Quality {
  int value = 0;
  bool is_exact = false;
};

struct Inspection {
  /// `bytes` must outlive the inspection. Throws if they are not JPEG.
  Inspection(std::string file_name, Bytes bytes, const ReportOptions& options);

  /// The fields of the first segment that has this kind.
  template <class Fields>
  [[nodiscard]] const Fields* first() const {
    for (const Part& part : parts) {
      if (const auto* fields = std::get_if<Fields>(&part.segment.fields)) return fields;
    }
    return nullptr;
  }

  /// Calls visit(part, table) for each QuantizationTable or HuffmanTable.
  template <class Table, class Visit>
  void for_each_table(Visit visit) const {
    for_each_table_in<Table>(parts, visit);
  }
  template <class Table, class Visit>
  static void for_each_table_in(const std::vector<Part>& some, Visit visit) {
    for (const Part& part : some) {
      const auto* tables = std::get_if<std::vector<Table>>(&part.segment.fields);
      for (std::size_t i = 0; tables != nullptr && i < tables->size(); ++i) visit(part, (*tables)[i]);
    }
  }

  std::string name;
  Bytes file;
  Limits limits;
  Bytes given_tables;
  std::vector<Part> parts;
  Contents contents;
  Summary summary;

  /// These are empty or zero without a frame header.
  std::uint32_t width = 0;
  std::uint32_t height = 0;
  std::string process;
  std::string sampling;
  std::optional<Quality> quality;

  std::string huffman_tables;  // "standard", "custom" or "none".
  std::size_t scans = 0;
  std::uint64_t restart_markers = 0;
  std::string profile_name;
  std::vector<ListedPicture> pictures;
  std::vector<std::pair<std::string, std::uint64_t>> bytes_by_purpose;  // Largest first.
  std::optional<std::vector<Finding>> findings;                         // If the file has been checked.
  std::string fingerprint;
};

std::string name_of(Severity severity);
/// "gain map", "video", ...
std::string name_of(Attachment::Kind kind);

}  // namespace jfif::extras
