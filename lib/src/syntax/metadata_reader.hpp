#pragma once

#include <jfif/segments.hpp>

#include "base/bytes.hpp"
#include "model/memory_budget.hpp"
#include "model/report.hpp"

namespace jfif::syntax {

/// Gathers APPn and COM segments. Nothing that is wrong with one stops the picture from being read.
class MetadataReader {
 public:
  MetadataReader(Report& report, std::size_t max_bytes, MemoryBudget& budget)
      : report_(report), max_bytes_(max_bytes), budget_(budget) {}

  void take(const Segment& segment);
  /// Completes the metadata from the segments so far.
  void settle();
  void begin_picture() { settle(); }

  [[nodiscard]] const Metadata& metadata() const { return metadata_; }
  [[nodiscard]] bool has_jfif() const { return has_jfif_; }
  /// Whether the JFIF header stands where it must, right after SOI.
  [[nodiscard]] bool is_jfif() const { return is_jfif_; }
  [[nodiscard]] const std::optional<AdobeHeader>& adobe() const { return adobe_; }

 private:
  struct ProfileChunk {
    std::uint64_t offset = 0;
    std::uint8_t number = 0;
    std::uint8_t count = 0;
    std::vector<std::uint8_t> bytes;
  };

  void take_jfif(const Segment& segment, const JfifHeader& header);
  void check_jfif_extension(const Segment& segment);
  void take_application_data(const Segment& segment);

  Report& report_;
  std::size_t max_bytes_;
  MemoryBudget& budget_;
  std::uint64_t jfif_end_ = 0;  // Where the JFIF header and its extensions so far end.
  std::size_t bytes_ = 0;
  Metadata metadata_;
  bool has_jfif_ = false;
  bool is_jfif_ = false;
  std::optional<AdobeHeader> adobe_;
  std::vector<ProfileChunk> profile_chunks_;
};

}  // namespace jfif::syntax
