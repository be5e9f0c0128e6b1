#pragma once

#include <jfif/segments.hpp>

#include "base/bytes.hpp"
#include "model/memory_budget.hpp"
#include "model/report.hpp"
#include "syntax/layout.hpp"

namespace jfif::syntax {

/// Gathers APPn and COM segments. Nothing that is wrong with one stops the picture from being read.
class MetadataReader {
 public:
  MetadataReader(Report& report, std::size_t max_bytes, MemoryBudget& budget)
      : report_(report), max_bytes_(max_bytes), budget_(budget) {}

  /// Where the picture's SOI is, if a stream of tables comes first.
  void start_at(std::uint64_t offset) { soi_offset_ = offset; }
  void take(const Segment& segment);
  /// Completes the metadata from the segments so far.
  void settle();
  /// Headers that come after this no longer count for the layout.
  void begin_picture();

  /// Without the segments that could not be understood.
  [[nodiscard]] Metadata metadata() const;
  /// With them, and with the bytes after the picture, which start at `offset`.
  [[nodiscard]] Contents contents(Bytes trailer, std::uint64_t offset);
  [[nodiscard]] Bytes exif() const { return metadata_.exif; }
  [[nodiscard]] int orientation() const;

  [[nodiscard]] const Layout& layout() const { return layout_; }
  /// Whether the JFIF header stands where it must, right after SOI.
  [[nodiscard]] bool is_jfif() const { return jfif_end_ != 0; }

 private:
  void keep_unread(ApplicationSegment segment);
  void assemble_profile();
  void take_jfif(const Segment& segment, const JfifHeader& header);
  void check_jfif_extension(const Segment& segment);
  void take_application_data(const Segment& segment);

  Report& report_;
  std::size_t max_bytes_;
  MemoryBudget& budget_;
  std::uint64_t soi_offset_ = 0;
  std::uint64_t jfif_end_ = 0;  // Where the JFIF header and its extensions so far end.
  std::size_t bytes_ = 0;
  std::size_t count_ = 0;
  Metadata metadata_;
  std::vector<bool> is_unread_;  // For each of the other segments.
  std::vector<ApplicationSegment> profile_chunks_;
  std::uint64_t profile_offset_ = 0;
  std::uint64_t exif_offset_ = 0;
  std::optional<std::uint64_t> index_origin_;
  Layout layout_{.has_jfif = false};
  bool has_density_ = false;
  bool has_begun_ = false;
};

}  // namespace jfif::syntax
