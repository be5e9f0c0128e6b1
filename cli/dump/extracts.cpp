#include "dump/reports.hpp"
#include "image/picture_writer.hpp"

namespace jfif::cli {
namespace {

/// From a width, a height, maybe a palette, and the pixels (T.871 10.1 to 10.5). Empty if any are missing.
std::vector<std::uint8_t> raw_thumbnail(Bytes data, bool has_palette) {
  Image image(big_at(data, 0, 1), big_at(data, 1, 1), PixelFormat::rgb);
  const Bytes palette = slice(data, 2, has_palette ? 768 : 0);
  const Bytes pixels = slice(data, 2 + palette.size());
  if (image.pixels.empty() || pixels.size() < image.pixels.size() / (has_palette ? 3 : 1)) return {};
  for (std::size_t i = 0; i < image.pixels.size(); ++i) {
    image.pixels[i] = has_palette ? palette[std::size_t{3} * pixels[i / 3] + i % 3] : pixels[i];
  }
  return file_of(image, Container::png);
}

}  // namespace

std::vector<Extract> extracts_of(const Survey& survey) {
  std::vector<Extract> extracts;
  const auto add = [&](const std::string& name, Bytes content) {
    if (!content.empty() && std::ranges::count(extracts, name, &Extract::name) == 0) {
      extracts.push_back({name, {content.begin(), content.end()}});
    }
  };
  add("profile.icc", survey.metadata.icc_profile);
  add("exif.tiff", survey.metadata.exif);
  add("xmp.xml", bytes_of(survey.metadata.xmp));
  add("exif-thumbnail.jpg", summarize_exif(survey.metadata.exif).value_or(ExifSummary{}).thumbnail);
  for (const Part& part : survey.parts) {
    const Bytes payload = part.segment.payload;
    if (part.name == "trailing") add("trailing.bin", payload);
    if (part.format == "JFIF") add("jfif-thumbnail.png", raw_thumbnail(slice(payload, 12), false));
    if (part.format != "JFXX") continue;
    const std::uint32_t coding = big_at(payload, 5, 1);
    if (coding == 0x10) add("jfxx-thumbnail.jpg", slice(payload, 6));
    if (coding == 0x11 || coding == 0x13) {
      add("jfxx-thumbnail.png", raw_thumbnail(slice(payload, 6), coding == 0x11));
    }
  }
  // In order and apart, or a small file could list the same bytes thousands of times.
  std::uint64_t end = 1;
  for (std::size_t i = 1; i < survey.pictures.size(); ++i) {
    const auto [offset, size] = survey.pictures[i];
    if (offset >= end) add("picture-" + std::to_string(i + 1) + ".jpg", slice(survey.file, offset, size));
    end = std::max(end, offset + size);
  }
  return extracts;
}

}  // namespace jfif::cli
