// Writes everything in a file but the scans' data.
#pragma once

#include <jfif/decode.hpp>

#include "model/block.hpp"
#include "model/markers.hpp"
#include "model/scan.hpp"
#include "syntax/layout.hpp"

namespace jfif::syntax {

/// All that is written around a picture. It borrows both.
struct Surroundings {
  const Metadata& metadata;
  std::span<const Attachment> attachments{};
  Layout layout{};
};

/// SOI, the JFIF or Adobe header that says what the components are, and the metadata. Throws if that does
/// not fit. Returns where the MPF index starts, if attachments need one: see complete_index().
std::optional<std::size_t> write_preamble(std::vector<std::uint8_t>& out, ColourSpace colour_space,
                                          const Surroundings& surroundings);

/// See Layout::is_reencoded.
void write_reencoded_mark(std::vector<std::uint8_t>& out);

/// Puts the right offsets into the index, once `file` is complete up to its EOI.
void complete_index(std::span<std::uint8_t> file, std::size_t index_at, const Surroundings& surroundings);

/// What a frame's header says beside its geometry.
struct FrameStyle {
  /// SOF0 becomes SOF1 if a step needs 16 bits.
  std::uint8_t marker = marker::sof0;
  std::array<std::uint8_t, max_components> ids{1, 2, 3, 4};
};

/// DQT and SOF. `steps` has a table for each component.
void write_frame(std::vector<std::uint8_t>& out, const Frame& frame, std::span<const ZigzagSteps> steps,
                 const FrameStyle& style);

/// A DHT segment with the four tables of annex K.
void write_annex_k_codes(std::vector<std::uint8_t>& out);

/// DHT, DRI and SOS.
void write_scan_header(std::vector<std::uint8_t>& out, const Scan& scan, const FrameStyle& style);

}  // namespace jfif::syntax
