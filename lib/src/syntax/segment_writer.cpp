#include "syntax/segment_writer.hpp"

#include "base/text.hpp"
#include "metadata/exif.hpp"
#include "metadata/extended_xmp.hpp"
#include "metadata/multi_picture.hpp"
#include "syntax/annex_k.hpp"

namespace jfif::syntax {
namespace {

using Out = std::vector<std::uint8_t>;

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

void put_table(Out& out, const HuffmanTable& table) {
  put(out, {(table.is_ac ? 0x10U : 0U) | table.slot});
  append(out, table.counts);
  append(out, table.symbols);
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

void write_jfif(Out& out, const Metadata& metadata, bool has_suffix) {
  const Bytes thumbnail = metadata.jfif_thumbnail;
  if (!thumbnail.empty() &&
      (thumbnail.size() < 2 || thumbnail.size() != 2U + 3U * thumbnail[0] * thumbnail[1])) {
    throw Error(ErrorCode::invalid_argument, "the JFIF thumbnail's length does not match its size");
  }
  Out header{1, 2, static_cast<std::uint8_t>(metadata.density.unit)};
  append_u16(header, metadata.density.x);
  append_u16(header, metadata.density.y);
  thumbnail.empty() ? put(header, {0, 0}) : append(header, thumbnail);
  if (has_suffix) append(header, bytes_of(signature::jfif_suffix));
  write_data(out, marker::app0, "the JFIF header", signature::jfif.text, header);
}

/// One that the input had is kept if it says the same.
void write_adobe(Out& out, ColourSpace colour_space, std::optional<AdobeHeader> header) {
  if (colour_space == ColourSpace::unknown) return;
  const auto transform = static_cast<std::uint8_t>(colour_space == ColourSpace::ycck    ? 2
                                                   : colour_space == ColourSpace::ycbcr ? 1
                                                                                        : 0);
  if (header && header->transform != transform) header.reset();
  if (!header && (colour_space == ColourSpace::gray || colour_space == ColourSpace::ycbcr)) return;
  const AdobeHeader fields = header.value_or(AdobeHeader{});
  write_segment(out, marker::app14, [&] {
    append(out, bytes_of(signature::adobe.text));
    for (const std::uint16_t field : {fields.version, fields.flags0, fields.flags1}) append_u16(out, field);
    put(out, {transform});
  });
}

// ICC.1 B.4
void write_profile(Out& out, Bytes profile) {
  constexpr std::size_t chunk_size = max_payload - signature::icc_profile.text.size() - 2;
  require_fit("the ICC profile", profile.size(), Metadata::max_icc_profile_size);
  const std::size_t count = ceil_div(profile.size(), chunk_size);
  for (std::size_t i = 0; i < count; ++i) {
    write_segment(out, marker::app2, [&] {
      append(out, bytes_of(signature::icc_profile.text));
      put(out, {i + 1, count});
      append(out, slice(profile, i * chunk_size, chunk_size));
    });
  }
}

void write_other(Out& out, const ApplicationSegment& segment) {
  if (segment.number > 15) {
    throw Error(ErrorCode::invalid_argument, text("there is no APP", segment.number, " segment"));
  }
  write_data(out, marker::app0 + segment.number, "an application segment", {}, segment.payload);
}

/// The segments that say what kind of file it is: JFIF with its extensions, Exif and Adobe.
void write_opening(Out& out, ColourSpace colour_space, const Surroundings& surroundings) {
  const auto& [metadata, attachments, layout] = surroundings;
  const Density density = metadata.density;
  if (density.x == 0 || density.y == 0 || density.unit > DensityUnit::per_centimetre) {
    throw Error(ErrorCode::invalid_argument, "the density must be 1 or more, in a known unit");
  }
  const bool is_exif_first = layout.is_exif_first && !metadata.exif.empty();
  // A JFIF header would make RGB pass for YCbCr, and T.871 has no CMYK. Then Exif keeps the density.
  const bool has_luma = colour_space == ColourSpace::gray || colour_space == ColourSpace::ycbcr;
  const bool needs_jfif = has_luma && !is_exif_first && (!layout.keeps_jfif_as_it_is || density != Density{});
  const bool has_jfif = needs_jfif || (layout.has_jfif && (has_luma || layout.keeps_jfif_as_it_is)) ||
                        (colour_space != ColourSpace::rgb && !metadata.jfif_thumbnail.empty());
  Out exif = metadata.exif;
  if (!has_jfif && density != Density{}) metadata::store_exif_density(exif, density);
  const auto write_exif = [&] { write_data(out, marker::app1, "the Exif data", signature::exif.text, exif); };

  if (is_exif_first) write_exif();
  if (has_jfif) write_jfif(out, metadata, layout.has_jfif_suffix && metadata::needs_index(attachments));
  for (const ApplicationSegment& segment : metadata.other_segments) {
    if (segment.number == 0) write_other(out, segment);
  }
  if (!is_exif_first && !exif.empty()) write_exif();
  write_adobe(out, colour_space, layout.adobe);
}

}  // namespace

std::optional<std::size_t> write_preamble(Out& out, ColourSpace colour_space,
                                          const Surroundings& surroundings) {
  const Metadata& metadata = surroundings.metadata;
  if (metadata.xmp.size() > Metadata::max_xmp_size) {
    Metadata split = metadata;
    metadata::split_xmp(split);
    return write_preamble(out, colour_space, {split, surroundings.attachments, surroundings.layout});
  }
  put(out, {0xFF, marker::soi});
  write_opening(out, colour_space, surroundings);
  if (!metadata.xmp.empty()) {
    write_data(out, marker::app1, "the XMP packet", signature::xmp.text, bytes_of(metadata.xmp));
  }
  write_profile(out, metadata.icc_profile);

  const bool needs_index = metadata::needs_index(surroundings.attachments);
  const ApplicationSegment* old_index = needs_index ? metadata::find_index(metadata) : nullptr;
  std::optional<std::size_t> index_at;
  const auto write_index = [&] {
    index_at = out.size();
    write_other(out, metadata::make_index(old_index, surroundings.attachments, 1, 0));
  };
  for (const ApplicationSegment& segment : metadata.other_segments) {
    if (segment.number != 0) &segment == old_index ? write_index() : write_other(out, segment);
  }
  if (needs_index && !index_at) write_index();
  for (const std::string& comment : metadata.comments) {
    write_data(out, marker::com, "a comment", {}, bytes_of(comment));
  }
  if (surroundings.layout.is_reencoded) write_reencoded_mark(out);
  return index_at;
}

void write_reencoded_mark(Out& out) {
  write_other(out, signature::reencoded.segment_with({}));
}

void complete_index(std::span<std::uint8_t> file, std::size_t index_at, const Surroundings& surroundings) {
  const std::size_t payload_at = index_at + 4;
  const ApplicationSegment index =
      metadata::make_index(metadata::find_index(surroundings.metadata), surroundings.attachments, file.size(),
                           payload_at + signature::multi_picture.text.size());
  std::ranges::copy(index.payload, &file[payload_at]);
}

void write_frame(Out& out, const Frame& frame, std::span<const ZigzagSteps> steps, const FrameStyle& style) {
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
      if (wide) {
        for (const std::uint16_t step : steps[c]) append_u16(out, step);
      } else {
        out.insert(out.end(), steps[c].begin(), steps[c].end());
      }
    }
  });
  write_segment(out, is_baseline || style.marker != marker::sof0 ? style.marker : marker::sof1, [&] {
    put(out, {8});
    append_u16(out, frame.height);
    append_u16(out, frame.width);
    put(out, {frame.components.size()});
    for (std::size_t c = 0; c < frame.components.size(); ++c) {
      const Sampling sampling = frame.components[c].sampling;
      put(out, {style.ids[c], sampling.horizontal << 4 | sampling.vertical, slots[c]});
    }
  });
}

void write_annex_k_codes(Out& out) {
  write_segment(out, marker::dht, [&] {
    for (const bool chroma : {false, true}) {
      for (const bool is_ac : {false, true}) put_table(out, annex_k_codes(is_ac, chroma));
    }
  });
}

void write_scan_header(Out& out, const Scan& scan, const FrameStyle& style) {
  write_segment(out, marker::dht, [&] {
    std::vector<const HuffmanTable*> written;
    for (const Scan::Member& member : scan.members) {
      for (const HuffmanTable* table : {member.dc, member.ac}) {
        if (table == nullptr || std::ranges::count(written, table) != 0) continue;
        written.push_back(table);
        put_table(out, *table);
      }
    }
  });
  if (scan.restart_interval != 0) {
    write_segment(out, marker::dri, [&] { append_u16(out, scan.restart_interval); });
  }
  const auto slot_of = [](const HuffmanTable* table) { return table != nullptr ? table->slot : 0U; };
  write_segment(out, marker::sos, [&] {
    put(out, {scan.members.size()});
    for (const Scan::Member& member : scan.members) {
      put(out, {style.ids[member.component], slot_of(member.dc) << 4 | slot_of(member.ac)});
    }
    put(out, {scan.spectral_start, scan.spectral_end, scan.approximation_high << 4 | scan.approximation_low});
  });
}

}  // namespace jfif::syntax
