#include "syntax/metadata_reader.hpp"

#include <utility>

#include "base/text.hpp"
#include "metadata/exif.hpp"
#include "metadata/facts.hpp"
#include "metadata/multi_picture.hpp"
#include "metadata/profile.hpp"
#include "model/markers.hpp"
#include "syntax/trailer.hpp"

namespace jfif::syntax {

void MetadataReader::take(const Segment& segment) {
  // Even an empty one takes memory to keep, and thousands of them are copied at each step of an edit.
  const std::size_t least_cost = ++count_ <= 1024 ? 64 : 1024;
  bytes_ += std::max(segment.payload.size(), least_cost);
  if (bytes_ > max_bytes_) {
    throw Error(ErrorCode::limit_exceeded, text("the metadata is over the limit of ", max_bytes_, " bytes"),
                segment.offset, "too-much-metadata");
  }
  budget_.claim(2 * std::max(segment.payload.size(), least_cost), "the metadata");  // The caller gets a copy.
  if (const auto* malformed = std::get_if<Malformed>(&segment.fields)) {
    const Rule& rule =
        starts_with(segment.payload, signature::jfif.text) ? rules::jfif_header : rules::malformed_segment;
    report_.add(rule, segment.offset, text(marker_name(segment.marker), " is ignored: ", malformed->reason));
  } else if (const auto* jfif = std::get_if<JfifHeader>(&segment.fields)) {
    take_jfif(segment, *jfif);
  } else if (const auto* adobe = std::get_if<AdobeHeader>(&segment.fields)) {
    if (!has_begun_) layout_.adobe = *adobe;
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
  if (segment.offset == soi_offset_ + 2) {
    jfif_end_ = segment.offset + segment.size;
  } else {
    report_.add(rules::jfif_position, segment.offset, "a JFIF header counts only right after SOI");
  }
  if (header.major_version != 1) complain(text("JFIF version ", header.major_version, " is unknown"));
  const std::size_t size = 14U + 3U * header.thumbnail_width * header.thumbnail_height;
  if (segment.payload.size() == size + 4 &&
      starts_with(segment.payload.subspan(size), signature::jfif_suffix)) {
    layout_.has_jfif_suffix = true;
    report_.add(rules::jfif_suffix, segment.offset,
                "the JFIF header ends in AMPF, Apple's mark for further pictures");
  } else if (segment.payload.size() != size) {
    complain("the JFIF header's length does not match its thumbnail's size");
  }
  constexpr std::size_t thumbnail_at = 12;
  if (size > 14 && segment.payload.size() >= size && metadata_.jfif_thumbnail.empty()) {
    append(metadata_.jfif_thumbnail, segment.payload.subspan(thumbnail_at, size - thumbnail_at));
  }
  if (header.density.unit > DensityUnit::per_centimetre) {
    complain(text("JFIF density unit ", static_cast<int>(header.density.unit), " is unknown"));
  } else if (header.density.x == 0 || header.density.y == 0) {
    complain("the JFIF density is zero");
  } else if (!std::exchange(has_density_, true)) {
    metadata_.density = header.density;
  }
  if (!has_begun_) layout_.has_jfif = true;
}

// T.871 10.2 to 10.5
void MetadataReader::check_jfif_extension(const Segment& segment) {
  if (!is_jfif()) return;  // Then the file makes no claim to follow T.871.
  if (segment.offset == jfif_end_) {
    jfif_end_ += segment.size;
  } else {
    report_.add(rules::jfif_extension, segment.offset,
                "a JFXX segment must come right after the JFIF header");
  }
  const Bytes data = segment.payload.subspan(signature::jfif_extension.text.size());
  const std::size_t pixels = data.size() < 3 ? 0 : std::size_t{data[1]} * data[2];
  const bool is_valid = (starts_with(data, "\x10\xFF\xD8") && starts_with(data.last(2), "\xFF\xD9")) ||
                        (starts_with(data, "\x11") && pixels != 0 && data.size() == 3 + 768 + pixels) ||
                        (starts_with(data, "\x13") && pixels != 0 && data.size() == 3 + 3 * pixels);
  if (!is_valid) {
    report_.add(rules::jfif_extension, segment.offset,
                "a JFXX segment does not hold a whole thumbnail of a known kind");
  }
}

void MetadataReader::take_application_data(const Segment& segment) {
  ApplicationSegment data{static_cast<std::uint8_t>(segment.marker - marker::app0),
                          {segment.payload.begin(), segment.payload.end()}};
  if (signature::jfif_extension.matches(data)) check_jfif_extension(segment);
  if ((signature::exif.matches(data) || signature::padded_exif.matches(data)) && metadata_.exif.empty()) {
    const Bytes exif = signature::exif.content_of(data);
    if (segment.offset == 2) layout_.is_exif_first = true;
    exif_offset_ = segment.offset + segment.size - exif.size();
    if (summarize_exif(exif)) return append(metadata_.exif, exif);
    report_.add(rules::exif, segment.offset, "the Exif data is broken and is not used");
    keep_unread(std::move(data));
  } else if (signature::xmp.matches(data) && metadata_.xmp.empty()) {
    metadata_.xmp = text_of(signature::xmp.content_of(data));
  } else if (signature::icc_profile.matches(data)) {
    if (profile_chunks_.empty()) profile_offset_ = segment.offset;
    profile_chunks_.push_back(std::move(data));
  } else if (signature::multi_picture.matches(data)) {  // Without the attachments it would point at nothing.
    if (!index_origin_ && !metadata::read_index(data).empty()) {
      index_origin_ = segment.offset + 4 + signature::multi_picture.text.size();
    }
    keep_unread(std::move(data));
  } else if (signature::reencoded.matches(data)) {
    layout_.is_reencoded = true;
  } else {
    metadata_.other_segments.push_back(std::move(data));
    is_unread_.push_back(false);
  }
}

void MetadataReader::keep_unread(ApplicationSegment segment) {
  metadata_.other_segments.push_back(std::move(segment));
  is_unread_.push_back(true);
}

void MetadataReader::begin_picture() {
  settle();
  has_begun_ = true;
}

void MetadataReader::settle() {
  assemble_profile();
  metadata_.density = metadata::find_density(metadata_);
}

void MetadataReader::assemble_profile() {
  std::vector<ApplicationSegment> chunks = std::exchange(profile_chunks_, {});
  if (chunks.empty()) return;
  if (!metadata_.icc_profile.empty()) {  // Next to the first it would spoil both.
    return report_.add(rules::icc_chunks, profile_offset_,
                       "a second ICC profile comes after the picture, and is left out");
  }
  if (std::optional<std::vector<std::uint8_t>> profile = metadata::join_profile(chunks)) {
    metadata_.icc_profile = std::move(*profile);
    return;
  }
  report_.add(rules::icc_chunks, profile_offset_,
              "the ICC profile's chunks are missing, repeated or misnumbered");
  for (ApplicationSegment& chunk : chunks) keep_unread(std::move(chunk));
}

int MetadataReader::orientation() const {
  return metadata::orientation_of(metadata_);
}

Metadata MetadataReader::metadata() const {
  Metadata understood = metadata_;
  std::size_t index = 0;
  understood.other_segments.clear();
  std::ranges::copy_if(metadata_.other_segments, std::back_inserter(understood.other_segments),
                       [&](const ApplicationSegment&) { return !is_unread_[index++]; });
  return understood;
}

Contents MetadataReader::contents(Bytes trailer, std::uint64_t offset) {
  budget_.claim(trailer.size(), "the attachments");
  return {.metadata = metadata_,
          .attachments = split_trailer(trailer, offset, metadata_, index_origin_.value_or(0)),
          .exif_offset = exif_offset_};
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
