#include "image/metadata_intake.hpp"

namespace jfif::cli {

void MetadataIntake::count(std::uint64_t bytes) {
  if (const std::uint64_t most = limits_.max_metadata_bytes; bytes > most - bytes_) {
    throw Error(ErrorCode::limit_exceeded,
                "the metadata is over the limit of " + std::to_string(most) + " bytes", 0,
                "too-much-metadata");
  }
  bytes_ += bytes;
  constexpr std::uint64_t copies_on_its_way = 4;
  picture_.hold(copies_on_its_way * bytes, "the metadata", limits_);
}

void MetadataIntake::take_exif(Bytes exif) {
  if (has_at(exif, 0, "Exif")) exif = slice(exif, 6);
  if (!summarize_exif(exif)) return picture_.remarks.warn("exif", "the Exif data is broken and is left out");
  picture_.contents.metadata.exif.assign(exif.begin(), exif.end());
}

void MetadataIntake::take_xmp(Bytes xmp) {
  const std::string_view text = text_of(xmp);
  picture_.contents.metadata.xmp = text.substr(0, text.find_last_not_of('\0') + 1);
}

void MetadataIntake::take_iptc(Bytes iptc) {
  // JPEG keeps it in APP13, as Photoshop's resource 0x0404. The last two bytes of its size are still to come.
  using namespace std::string_view_literals;
  constexpr std::string_view head = "Photoshop 3.0\0008BIM\4\4\0\0\0\0"sv;
  constexpr std::size_t room = 65532 - head.size() - 2;
  if (iptc.size() > room) {
    return picture_.remarks.lose("metadata-lost", "the IPTC data is too large for JPEG and is left out");
  }
  std::string payload(head);
  payload += {static_cast<char>(iptc.size() >> 8), static_cast<char>(iptc.size())};
  payload += text_of(iptc);
  payload.append(iptc.size() % 2, '\0');
  picture_.contents.metadata.other_segments.push_back({13, {payload.begin(), payload.end()}});
}

}  // namespace jfif::cli
