#include "syntax/segment_writer.hpp"

#include "base/text.hpp"
#include "model/markers.hpp"
#include "syntax/signatures.hpp"

namespace jfif::syntax {
namespace {

using Out = std::vector<std::uint8_t>;
constexpr std::size_t max_payload = 65533;

void put(Out& out, std::initializer_list<std::size_t> bytes) {
  for (const std::size_t byte : bytes) out.push_back(static_cast<std::uint8_t>(byte));
}

/// Writes a marker, what `write_payload` appends, and the length between them.
template <class WritePayload>
void write_segment(Out& out, std::size_t code, WritePayload write_payload) {
  put(out, {0xFF, code, 0, 0});
  const std::size_t start = out.size() - 2;
  write_payload();
  const std::size_t length = out.size() - start;
  out[start] = static_cast<std::uint8_t>(length >> 8);
  out[start + 1] = static_cast<std::uint8_t>(length);
}

void require_fit(std::string_view what, std::size_t size, std::size_t most) {
  if (size > most) {
    throw Error(ErrorCode::invalid_argument,
                text(what, " has ", size, " bytes, and a JPEG file holds ", most));
  }
}

void write_data(Out& out, std::size_t code, std::string_view what, std::string_view signature, Bytes data) {
  require_fit(what, data.size(), max_payload - signature.size());
  write_segment(out, code, [&] {
    append(out, bytes_of(signature));
    append(out, data);
  });
}

void write_jfif(Out& out, const Density& density) {
  if (density.x == 0 || density.y == 0 || density.unit > DensityUnit::per_centimetre) {
    throw Error(ErrorCode::invalid_argument, "the density must be 1 or more, in a known unit");
  }
  write_segment(out, marker::app0, [&] {
    append(out, bytes_of(signature::jfif));
    put(out, {1, 2, static_cast<std::size_t>(density.unit)});
    append_u16(out, density.x);
    append_u16(out, density.y);
    put(out, {0, 0});  // No thumbnail.
  });
}

void write_adobe(Out& out, ColourSpace colour_space) {
  write_segment(out, marker::app14, [&] {
    append(out, bytes_of(signature::adobe));
    put(out, {0, 100, 0, 0, 0, 0, colour_space == ColourSpace::ycck ? 2U : 0U});
  });
}

// ICC.1 B.4
void write_profile(Out& out, Bytes profile) {
  constexpr std::size_t chunk_size = max_payload - signature::icc_profile.size() - 2;
  require_fit("the ICC profile", profile.size(), Metadata::max_icc_profile_size);
  const std::size_t count = ceil_div(profile.size(), chunk_size);
  for (std::size_t i = 0; i < count; ++i) {
    write_segment(out, marker::app2, [&] {
      append(out, bytes_of(signature::icc_profile));
      put(out, {i + 1, count});
      append(out, profile.subspan(i * chunk_size, std::min(chunk_size, profile.size() - i * chunk_size)));
    });
  }
}

void write_other_segments(Out& out, const Metadata& metadata, bool app0) {
  for (const auto& [number, payload] : metadata.other_segments) {
    if ((number == 0) != app0) continue;
    if (number > 15) throw Error(ErrorCode::invalid_argument, text("there is no APP", number, " segment"));
    write_data(out, marker::app0 + number, "an application segment", {}, payload);
  }
}

}  // namespace

void write_preamble(Out& out, ColourSpace colour_space, const Metadata& metadata) {
  put(out, {0xFF, marker::soi});
  if (colour_space == ColourSpace::gray || colour_space == ColourSpace::ycbcr) {
    write_jfif(out, metadata.density);
  } else {
    write_adobe(out, colour_space);
  }
  write_other_segments(out, metadata, true);  // JFIF's extensions must follow its header.
  if (!metadata.exif.empty()) write_data(out, marker::app1, "the Exif data", signature::exif, metadata.exif);
  if (!metadata.xmp.empty()) {
    write_data(out, marker::app1, "the XMP packet", signature::xmp, bytes_of(metadata.xmp));
  }
  write_profile(out, metadata.icc_profile);
  write_other_segments(out, metadata, false);
  for (const std::string& comment : metadata.comments) {
    write_data(out, marker::com, "a comment", {}, bytes_of(comment));
  }
}

void write_frame(Out& out, const Frame& frame, std::span<const ZigzagSteps> steps) {
  std::array<std::size_t, max_components> slots{};
  std::size_t slots_used = 0;
  bool is_baseline = true;
  write_segment(out, marker::dqt, [&] {
    for (std::size_t c = 0; c < steps.size(); ++c) {
      // Luma and chroma keep separate slots even when equal, which is what simple decoders expect.
      if (c >= 2 && steps[c] == steps[c - 1]) {
        slots[c] = slots[c - 1];
        continue;
      }
      slots[c] = slots_used++;
      const bool wide = std::ranges::max(steps[c]) > 255;
      is_baseline = is_baseline && !wide;
      put(out, {(wide ? 0x10U : 0U) | slots[c]});
      for (const std::uint16_t step : steps[c]) wide ? append_u16(out, step) : put(out, {step});
    }
  });
  write_segment(out, is_baseline ? marker::sof0 : marker::sof1, [&] {
    put(out, {8});
    append_u16(out, frame.height);
    append_u16(out, frame.width);
    put(out, {frame.components.size()});
    for (std::size_t c = 0; c < frame.components.size(); ++c) {
      const Sampling sampling = frame.components[c].sampling;
      put(out, {c + 1, sampling.horizontal << 4 | sampling.vertical, slots[c]});
    }
  });
}

void write_scan_header(Out& out, const Scan& scan) {
  write_segment(out, marker::dht, [&] {
    std::vector<const HuffmanTable*> written;
    for (const Scan::Member& member : scan.members) {
      for (const HuffmanTable* table : {member.dc, member.ac}) {
        if (std::ranges::count(written, table) != 0) continue;
        written.push_back(table);
        put(out, {(table->is_ac ? 0x10U : 0U) | table->slot});
        append(out, table->counts);
        append(out, table->symbols);
      }
    }
  });
  if (scan.restart_interval != 0) {
    write_segment(out, marker::dri, [&] { append_u16(out, scan.restart_interval); });
  }
  write_segment(out, marker::sos, [&] {
    put(out, {scan.members.size()});
    for (const Scan::Member& member : scan.members) {
      put(out, {member.component + 1, std::size_t{member.dc->slot} << 4 | member.ac->slot});
    }
    put(out, {0, 63, 0});
  });
}

}  // namespace jfif::syntax
