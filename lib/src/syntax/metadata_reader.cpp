#include "syntax/metadata_reader.hpp"

#include <utility>

#include "base/text.hpp"
#include "model/markers.hpp"
#include "syntax/signatures.hpp"

namespace jfif::syntax {

void MetadataReader::take(const Segment& segment) {
  constexpr std::size_t least_cost = 64;  // What even an empty one takes to keep.
  bytes_ += std::max(segment.payload.size(), least_cost);
  if (bytes_ > max_bytes_) {
    throw Error(ErrorCode::limit_exceeded, text("the metadata is over the limit of ", max_bytes_, " bytes"),
                segment.offset, "too-much-metadata");
  }
  budget_.claim(2 * std::max(segment.payload.size(), least_cost), "the metadata");  // The caller gets a copy.
  if (const auto* malformed = std::get_if<Malformed>(&segment.fields)) {
    const Rule& rule =
        starts_with(segment.payload, signature::jfif) ? rules::jfif_header : rules::malformed_segment;
    report_.add(rule, segment.offset, text(marker_name(segment.marker), " is ignored: ", malformed->reason));
  } else if (const auto* jfif = std::get_if<JfifHeader>(&segment.fields)) {
    take_jfif(segment, *jfif);
  } else if (const auto* adobe = std::get_if<AdobeHeader>(&segment.fields)) {
    adobe_ = *adobe;
    if (adobe->transform > 2) {
      report_.add(rules::adobe_header, segment.offset,
                  text("Adobe colour transform ", adobe->transform, " is unknown"));
    }
  } else if (segment.marker == marker::com) {
    metadata_.comments.emplace_back(segment.payload.begin(), segment.payload.end());
  } else {
    take_application_data(segment);
  }
}

void MetadataReader::take_jfif(const Segment& segment, const JfifHeader& header) {
  const auto complain = [&](const std::string& message) {
    report_.add(rules::jfif_header, segment.offset, message);
  };
  if (segment.offset == 2) {
    is_jfif_ = true;
    jfif_end_ = segment.offset + segment.size;
  } else {
    report_.add(rules::jfif_position, segment.offset, "a JFIF header counts only right after SOI");
  }
  if (header.major_version != 1) complain(text("JFIF version ", header.major_version, " is unknown"));
  const std::size_t size = 14U + 3U * header.thumbnail_width * header.thumbnail_height;
  if (segment.payload.size() == size + 4 &&
      starts_with(segment.payload.subspan(size), signature::jfif_suffix)) {
    report_.add(rules::jfif_suffix, segment.offset,
                "the JFIF header ends in AMPF, Apple's mark for further pictures");
  } else if (segment.payload.size() != size) {
    complain("the JFIF header's length does not match its thumbnail's size");
  }
  if (header.density.unit > DensityUnit::per_centimetre) {
    complain(text("JFIF density unit ", static_cast<int>(header.density.unit), " is unknown"));
  } else if (header.density.x == 0 || header.density.y == 0) {
    complain("the JFIF density is zero");
  } else if (!has_jfif_) {
    metadata_.density = header.density;
  }
  has_jfif_ = true;
}

// T.871 10.2 to 10.5
void MetadataReader::check_jfif_extension(const Segment& segment) {
  if (!is_jfif_) return;  // Then the file makes no claim to follow T.871.
  if (segment.offset == jfif_end_) {
    jfif_end_ += segment.size;
  } else {
    report_.add(rules::jfif_extension, segment.offset,
                "a JFXX segment must come right after the JFIF header");
  }
  const Bytes data = segment.payload.subspan(signature::jfif_extension.size());
  const std::size_t pixels = data.size() < 3 ? 0 : std::size_t{data[1]} * data[2];
  const bool is_valid = (starts_with(data, "\x10\xFF\xD8") && starts_with(data.last(2), "\xFF\xD9")) ||
                        (starts_with(data, "\x11") && pixels != 0 && data.size() == 3 + 768 + pixels) ||
                        (starts_with(data, "\x13") && pixels != 0 && data.size() == 3 + 3 * pixels);
  if (!is_valid)
    report_.add(rules::jfif_extension, segment.offset,
                "a JFXX segment does not hold a whole thumbnail of a known kind");
}

void MetadataReader::take_application_data(const Segment& segment) {
  Bytes rest;
  const auto is = [&](std::uint8_t code, std::string_view signature) {
    if (segment.marker != code || !starts_with(segment.payload, signature)) return false;
    rest = segment.payload.subspan(signature.size());
    return true;
  };
  if (is(marker::app0, signature::jfif_extension)) check_jfif_extension(segment);
  if (is(marker::app1, signature::exif) && metadata_.exif.empty()) {
    if (summarize_exif(rest)) return append(metadata_.exif, rest);
    report_.add(rules::exif, segment.offset, "the Exif data is broken and is ignored");
  } else if (is(marker::app1, signature::xmp) && metadata_.xmp.empty()) {
    metadata_.xmp.assign(rest.begin(), rest.end());
  } else if (is(marker::app2, signature::icc_profile)) {
    ProfileChunk& chunk = profile_chunks_.emplace_back();
    chunk.offset = segment.offset;
    if (rest.size() >= 2) chunk = {segment.offset, rest[0], rest[1], {rest.begin() + 2, rest.end()}};
  } else if (!is(marker::app2, signature::multi_picture)) {  // That one points at data that is not kept.
    metadata_.other_segments.push_back({static_cast<std::uint8_t>(segment.marker - marker::app0),
                                        {segment.payload.begin(), segment.payload.end()}});
  }
}

void MetadataReader::settle() {
  std::vector<ProfileChunk> chunks = std::exchange(profile_chunks_, {});
  if (chunks.empty() || !metadata_.icc_profile.empty()) return;
  std::ranges::stable_sort(chunks, {}, &ProfileChunk::number);
  for (std::size_t i = 0; i < chunks.size(); ++i) {
    if (chunks[i].number != i + 1 || chunks[i].count != chunks.size()) {
      return report_.add(rules::icc_chunks, chunks[i].offset,
                         "the ICC profile is ignored: its chunks are missing or misnumbered");
    }
  }
  for (const ProfileChunk& chunk : chunks) append(metadata_.icc_profile, chunk.bytes);
}

}  // namespace jfif::syntax

jfif::Metadata jfif::read_metadata(Bytes file, const Limits& limits) {
  Report report(Report::Mode::lenient);
  MemoryBudget budget(limits);
  syntax::MetadataReader reader(report, limits.max_metadata_bytes, budget);
  SegmentReader segments(file);
  while (const std::optional<Segment> segment = segments.next()) {
    if (marker::holds_metadata(segment->marker)) reader.take(*segment);
  }
  reader.settle();
  return reader.metadata();
}
