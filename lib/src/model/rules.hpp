// Everything that can be wrong with a file. The decoder's warnings and the checker's findings both come
// from this list, and docs/conformance.md describes it.
#pragma once

#include <jfif/check.hpp>

namespace jfif {

struct Rule {
  std::string_view name;
  std::string_view clause;
  Severity severity = Severity::violation;
  /// Only the checker mentions it: every decoder accepts it in silence, so users would gain nothing.
  bool quiet = false;
};

namespace rules {

inline constexpr Rule missing_soi{"missing-soi", "T.81 B.2.1"};
inline constexpr Rule missing_eoi{"missing-eoi", "T.81 B.2.1"};
inline constexpr Rule missing_scan{"missing-scan", "T.81 B.2.1"};
inline constexpr Rule misplaced_marker{"misplaced-marker", "T.81 B.2.1"};
inline constexpr Rule reserved_marker{"reserved-marker", "T.81 B.1.1.3"};
inline constexpr Rule temporary_marker{"temporary-marker", "T.81 B.1.1.3", Severity::violation, true};
inline constexpr Rule separate_tables{"separate-tables", "T.81 B.5", Severity::warning, true};
inline constexpr Rule only_tables{"only-tables", "T.81 B.5", Severity::warning, true};
inline constexpr Rule hierarchy{"hierarchy", "T.81 B.3", Severity::violation, true};
inline constexpr Rule stray_bytes{"stray-bytes", "T.81 B.1.1.2"};
inline constexpr Rule broken_marker{"broken-marker", "T.81 B.1.1.2"};
inline constexpr Rule malformed_segment{"malformed-segment", "T.81 B.1.1.4"};
inline constexpr Rule trailing_data{"trailing-data", "T.81 B.2.1", Severity::note, true};
inline constexpr Rule cut_attachment{"cut-attachment", "DC-007 5.2"};
inline constexpr Rule missing_attachment{"missing-attachment", "DC-007 5.2", Severity::warning, true};

inline constexpr Rule frame_header{"frame-header", "T.81 B.2.2"};
inline constexpr Rule large_frame{"large-frame", "T.81 B.2.2", Severity::warning, true};
inline constexpr Rule number_of_lines{"number-of-lines", "T.81 B.2.5"};
inline constexpr Rule height_redefined{"height-redefined", "T.81 B.2.5", Severity::warning};
inline constexpr Rule scan_header{"scan-header", "T.81 B.2.3"};
inline constexpr Rule unused_selector{"unused-selector", "T.81 B.2.3", Severity::violation, true};
inline constexpr Rule restart_interval{"restart-interval", "T.81 B.2.4.4"};
inline constexpr Rule progression{"progression", "T.81 G.1.1.1"};
inline constexpr Rule quantization_table{"quantization-table", "T.81 B.2.4.1"};
inline constexpr Rule wide_steps{"wide-steps", "T.81 B.2.4.1", Severity::warning, true};
inline constexpr Rule changed_steps{"changed-steps", "T.81 B.2.4.1", Severity::violation, true};
inline constexpr Rule conditioning_table{"conditioning-table", "T.81 B.2.4.3"};
inline constexpr Rule huffman_table{"huffman-table", "T.81 C"};
inline constexpr Rule undefined_table{"undefined-table", "T.81 B.2.4"};
inline constexpr Rule baseline_tables{"baseline-tables", "T.81 B.2.4", Severity::violation, true};

inline constexpr Rule bad_code{"bad-code", "T.81 F.2.2"};
inline constexpr Rule coefficient_range{"coefficient-range", "T.81 F.1.2"};
inline constexpr Rule long_zero_run{"long-zero-run", "T.81 F.1.2.2", Severity::violation, true};
inline constexpr Rule long_band_run{"long-band-run", "T.81 G.1.2.2", Severity::violation, true};
inline constexpr Rule undefined_symbol{"undefined-symbol", "T.81 F.1.2.2", Severity::violation, true};
inline constexpr Rule dc_range{"dc-range", "T.81 F.1.1.4", Severity::violation, true};
inline constexpr Rule sample_range{"sample-range", "T.81 H.2.2"};
inline constexpr Rule short_data{"short-data", "T.81 B.2.1"};
inline constexpr Rule extra_data{"extra-data", "T.81 B.2.1"};
inline constexpr Rule zeroed_data{"zeroed-data", "T.81 F.1.2", Severity::warning};
inline constexpr Rule restart_sequence{"restart-sequence", "T.81 E.1.4"};
inline constexpr Rule padding{"padding", "T.81 F.1.2.3", Severity::violation, true};
inline constexpr Rule stuffing{"stuffing", "T.81 B.1.1.5", Severity::violation, true};
inline constexpr Rule unchecked_data{"unchecked-data", "T.81 4.11", Severity::note, true};

inline constexpr Rule not_jfif{"not-jfif", "T.871 10.1", Severity::note, true};
inline constexpr Rule jfif_position{"jfif-position", "T.871 10.1", Severity::warning, true};
inline constexpr Rule jfif_header{"jfif-header", "T.871 10.1"};
inline constexpr Rule jfif_frame{"jfif-frame", "T.871 10.1", Severity::violation, true};
inline constexpr Rule jfif_suffix{"jfif-suffix", "T.871 10.1", Severity::warning, true};
inline constexpr Rule jfif_extension{"jfif-extension", "T.871 10.2", Severity::violation, true};
inline constexpr Rule adobe_header{"adobe-header", "T.872 6.5.3", Severity::warning};
inline constexpr Rule exif{"exif", "Exif 4.5", Severity::warning};
inline constexpr Rule icc_chunks{"icc-chunks", "ICC.1 B.4", Severity::warning};

}  // namespace rules

/// What several readers say.
namespace words {

inline constexpr const char* large_coefficient = "a coefficient is too large for the samples' precision";
inline constexpr const char* large_dc =
    "the differences add up to a DC coefficient that is too large for the samples' precision";

}  // namespace words
}  // namespace jfif
