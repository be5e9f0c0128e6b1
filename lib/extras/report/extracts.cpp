#include "report/inspection.hpp"
#include "report/stored_png.hpp"

namespace jfif::extras {
namespace {

/// From a width, a height, maybe a palette, and the pixels (T.871 10.1 to 10.5). Empty if any are missing.
std::vector<std::uint8_t> raw_thumbnail(Bytes data, bool has_palette) {
  const Size size{big_at(data, 0, 1), big_at(data, 1, 1)};
  const Bytes palette = slice(data, 2, has_palette ? 768 : 0);
  const Bytes pixels = slice(data, 2 + palette.size());
  const std::size_t needed = std::size_t{size.width} * size.height * (has_palette ? 1 : 3);
  if (needed == 0 || pixels.size() < needed) return {};
  return stored_png(size, pixels.first(needed), palette);
}

/// Nothing for bytes of no known kind, which are in trailing.bin.
std::optional<std::string> file_name_of(const Attachment& attachment, std::size_t place) {
  if (attachment.index_number != 0) return "picture-" + std::to_string(attachment.index_number) + ".jpg";
  const std::string stem = "attachment-" + std::to_string(place);
  if (has_at(attachment.bytes, 0, "\xFF\xD8")) return stem + ".jpg";
  if (has_at(attachment.bytes, 4, "ftyp")) return stem + ".mp4";
  const bool is_known =
      attachment.kind != Attachment::Kind::data && attachment.kind != Attachment::Kind::padding;
  return is_known ? std::optional(stem + ".bin") : std::nullopt;
}

}  // namespace

std::vector<Extract> Report::extracts() const {
  const Inspection& inspection = *inspection_;
  std::vector<Extract> extracts;
  const auto add = [&](const std::string& name, Bytes content) {
    if (!content.empty() && std::ranges::count(extracts, name, &Extract::name) == 0) {
      extracts.push_back({name, {content.begin(), content.end()}});
    }
  };
  const Metadata& metadata = inspection.contents.metadata;
  add("profile.icc", metadata.icc_profile);
  add("exif.tiff", metadata.exif);
  add("xmp.xml", bytes_of(metadata.xmp));
  add("xmp-extended.xml", bytes_of(inspection.summary.extended_xmp));
  add("exif-thumbnail.jpg", summarize_exif(metadata.exif).value_or(ExifSummary{}).thumbnail);
  add("jfif-thumbnail.png", raw_thumbnail(metadata.jfif_thumbnail, false));
  for (const Part& part : inspection.parts) {
    const Bytes payload = part.segment.payload;
    if (part.name == "trailing") add("trailing.bin", payload);
    if (part.format != "JFXX") continue;
    const std::uint32_t coding = big_at(payload, 5, 1);
    if (coding == 0x10) add("jfxx-thumbnail.jpg", slice(payload, 6));
    if (coding == 0x11 || coding == 0x13) {
      add("jfxx-thumbnail.png", raw_thumbnail(slice(payload, 6), coding == 0x11));
    }
  }
  std::size_t place = 0;
  for (const Attachment& attachment : inspection.contents.attachments) {
    if (const std::optional<std::string> name = file_name_of(attachment, ++place)) {
      add(*name, attachment.bytes);
    }
  }
  return extracts;
}

}  // namespace jfif::extras
