#include "formats/metadata_collector.hpp"

namespace jfif::extras {

void MetadataCollector::count(std::uint64_t bytes) {
  if (const std::uint64_t most = limits_.max_metadata_bytes; bytes > most - bytes_) {
    throw Error(ErrorCode::limit_exceeded,
                "the metadata is over the limit of " + std::to_string(most) + " bytes", 0,
                "too-much-metadata");
  }
  bytes_ += bytes;
  constexpr std::uint64_t copies_on_its_way = 4;
  picture_.claim_memory(copies_on_its_way * bytes, "the metadata", limits_);
}

void MetadataCollector::take_exif(Bytes exif) {
  if (has_at(exif, 0, "Exif")) exif = slice(exif, 6);
  if (!summarize_exif(exif)) return picture_.remarks.warn("exif", "the Exif data is broken and is left out");
  picture_.contents.metadata.exif.assign(exif.begin(), exif.end());
}

void MetadataCollector::take_xmp(Bytes xmp) {
  const std::string_view text = text_of(xmp);
  picture_.contents.metadata.xmp = text.substr(0, text.find_last_not_of('\0') + 1);
}

// JPEG keeps IPTC as one of Photoshop's resources, and those in APP13.
void MetadataCollector::take_iptc(Bytes data) {
  using namespace std::string_view_literals;
  constexpr std::string_view signature = "Photoshop 3.0\0"sv;
  constexpr std::size_t room = 65533 - signature.size();
  if (has_at(data, 0, signature)) data = data.subspan(signature.size());
  std::string resources;
  if (!has_at(data, 0, "8BIM")) {
    resources = "8BIM\4\4\0\0"sv;
    resources += big_endian(data.size());
  }
  resources += text_of(data);
  resources.append(resources.size() % 2, '\0');
  for (std::size_t at = 0; at < resources.size(); at += room) {
    const std::string payload = std::string(signature) + resources.substr(at, room);
    picture_.contents.metadata.other_segments.push_back({13, {payload.begin(), payload.end()}});
  }
}

}  // namespace jfif::extras
