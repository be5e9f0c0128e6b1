#pragma once

#include "decode/kept_scans.hpp"
#include "entropy/sequential/sequential_reader.hpp"
#include "model/markers.hpp"

namespace jfif::codec {

inline constexpr Limits without_limits{.max_pixels = UINT64_MAX};

/// A frame's scans as they are fed: streamed, or added to those that are kept.
class FedScans {
 public:
  FedScans(std::uint8_t marker, const FrameHeader& header, bool keeps, Input& input, Context& context);

  void begin(ScanPlan given);
  /// Returns whether the scan has ended.
  bool read();
  BlockSource& blocks();

  [[nodiscard]] std::uint32_t mcu_rows_read() const;
  [[nodiscard]] bool is_streamed() const { return stage_ != Stage::no_scan && !kept; }
  [[nodiscard]] bool is_deep() const { return is_lossless || precision != 8; }

  const Frame frame;
  const unsigned precision;
  const bool is_lossless;
  std::optional<KeptScans> kept;
  entropy::ScanLog log;
  std::array<PendingBits, max_components> pending;
  std::array<PendingBits, max_components> earlier_pending;  // Before each component's last scan.

 private:
  enum class Stage : std::uint8_t { no_scan, begun, reading, ended };

  entropy::ScanContext scan_context();
  /// It is made late, when it can tell from the bytes at hand how they will come.
  entropy::SequentialReader& stream();

  std::uint8_t marker_;
  bool keeps_;
  Input& input_;
  Context& context_;
  Report report_{Report::Mode::lenient};  // Nobody reads it.
  WorkLimit work_{without_limits};
  Stage stage_ = Stage::no_scan;
  std::uint64_t count_ = 0;
  ScanPlan plan_;
  Scan scan_;
  std::optional<entropy::SequentialReader> stream_;
  Resumable<> adding_;
};

}  // namespace jfif::codec
