#include "support/contents.hpp"

#include <algorithm>

namespace jfif::test {
namespace {

void overwrite(File& file, std::size_t at, const File& with) {
  std::ranges::copy(with, &file[at]);
}

/// Returns where its link is.
std::size_t add_directory(File& tiff, const std::vector<Tag>& tags) {
  std::size_t at = tiff.size() + 2;
  tiff = tiff + number(tags.size(), 2) + File(12 * tags.size() + 4);
  for (const Tag& tag : tags) {
    const std::size_t unit = std::array<std::size_t, 8>{1, 1, 1, 2, 4, 8, 1, 1}[tag.type];
    const bool is_pointer = tag.is_pointer || !tag.directory.empty();
    const bool is_outside = is_pointer || tag.value.size() > 4;
    overwrite(tiff, at,
              number(tag.id, 2) + number(tag.type, 2) + number(is_pointer ? 1 : tag.value.size() / unit, 4) +
                  (is_outside ? number(tiff.size(), 4) : tag.value));
    if (!tag.directory.empty()) add_directory(tiff, tag.directory);
    if (is_outside) tiff = tiff + tag.value + File(tag.value.size() % 2);
    at += 12;
  }
  return at;
}

std::size_t big_number_at(const File& file, std::size_t at) {
  std::size_t value = 0;
  for (std::size_t i = 0; i < 4; ++i) value = value << 8 | file.at(at + i);
  return value;
}

std::string item(const std::string& semantic, const std::string& mime, std::size_t length) {
  return "<rdf:li rdf:parseType='Resource'><C:Item I:Semantic='" + semantic + "' I:Mime='" + mime + "'" +
         (length == 0 ? "" : " I:Length='" + std::to_string(length) + "'") + "/></rdf:li>";
}

}  // namespace

File label(std::string_view text) {
  return bytes(text) + File{0};
}

std::string base64(const File& data) {
  std::string text;
  for (std::size_t bit = 0; bit < 8 * data.size(); bit += 6) {
    const std::size_t pair =
        std::size_t{data[bit / 8]} << 8 | (bit / 8 + 1 < data.size() ? data[bit / 8 + 1] : 0U);
    text += "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/"[pair >> (10 - bit % 8) & 63];
  }
  return text;
}

Tag short_tag(std::uint16_t id, std::size_t value) {
  return {id, 3, number(value, 2)};
}

Tag rational_tag(std::uint16_t id, std::size_t value) {
  return {id, 5, number(10 * value, 4) + number(10, 4)};
}

File make_tiff(const std::vector<Tag>& first, const std::vector<Tag>& second) {
  File tiff{'I', 'I', 42, 0, 8, 0, 0, 0};
  const std::size_t link = add_directory(tiff, first);
  if (second.empty()) return tiff;
  overwrite(tiff, link, number(tiff.size(), 4));
  add_directory(tiff, second);
  return tiff;
}

File exif_segment(const File& tiff) {
  return segment(0xE1, label("Exif") + File{0} + tiff);
}

std::string make_xmp(const std::string& attributes, const std::string& content) {
  return "<x:xmpmeta xmlns:x='adobe:ns:meta/'><rdf:RDF "
         "xmlns:rdf='http://www.w3.org/1999/02/22-rdf-syntax-ns#' "
         "xmlns:dc='http://purl.org/dc/elements/1.1/'><rdf:Description rdf:about='' " +
         attributes + ">" + content + "</rdf:Description></rdf:RDF></x:xmpmeta>";
}

File xmp_segment(const std::string& xmp) {
  return segment(0xE1, label("http://ns.adobe.com/xap/1.0/") + bytes(xmp));
}

File extended_xmp_segments(const std::string& extended, const std::string& attributes) {
  const std::string digest(32, 'A');
  File segments = xmp_segment(
      make_xmp("xmlns:n='http://ns.adobe.com/xmp/note/' n:HasExtendedXMP='" + digest + "' " + attributes));
  for (std::size_t at = 0; at < extended.size(); at += 300) {
    segments = segments + segment(0xE1, label("http://ns.adobe.com/xmp/extension/") + bytes(digest) +
                                            number(extended.size(), 4, true) + number(at, 4, true) +
                                            bytes(extended.substr(at, 300)));
  }
  return segments;
}

File photoshop_resource(std::uint16_t id, const File& data) {
  return bytes("8BIM") + number(id, 2, true) + File(2) + number(data.size(), 4, true) + data +
         File(data.size() % 2);
}

File photoshop_segment(const File& resources) {
  return segment(0xED, label("Photoshop 3.0") + resources);
}

File with_pictures(const File& file, const std::vector<std::pair<std::uint32_t, File>>& pictures) {
  const std::size_t count = pictures.size() + 1;
  const std::size_t size = file.size() + 8 + 26 + 16 * count;
  File entries = number(0x030000, 4, true) + number(size, 4, true) + File(8);
  File trailer;
  for (const auto& [type, picture] : pictures) {
    entries = entries + number(type, 4, true) + number(picture.size(), 4, true) +
              number(size - 28 + trailer.size(), 4, true) + File(4);
    trailer = trailer + picture;
  }
  const File directory = File{'M', 'M', 0, 42, 0, 0, 0, 8, 0, 1, 0xB0, 2, 0, 7} +
                         number(16 * count, 4, true) + number(26, 4, true) + File(4);
  return with_segment(file, segment(0xE2, label("MPF") + directory + entries)) + trailer;
}

std::vector<File> indexed_pictures(const File& file) {
  const auto position = [&](const File& part, std::size_t from) {
    return from + static_cast<std::size_t>(std::ranges::search(std::span(file).subspan(from), part).begin() -
                                           std::span(file).subspan(from).begin());
  };
  const std::size_t origin = position(label("MPF"), 0) + 4;
  if (origin > file.size()) return {};
  const std::size_t entry = position({0xB0, 2, 0, 7}, origin);
  const std::size_t first = origin + big_number_at(file, entry + 8);
  std::vector<File> pictures;
  for (std::size_t at = first; at < first + big_number_at(file, entry + 4); at += 16) {
    const std::size_t start = at == first ? 0 : origin + big_number_at(file, at + 8);
    pictures.push_back(spliced(spliced(file, start + big_number_at(file, at + 4), file.size()), 0, start));
  }
  return pictures;
}

File as_gain_map(const File& file, GainMapStyle style) {
  if (style == GainMapStyle::iso) {
    return with_segment(file, segment(0xE2, label("urn:iso:std:iso:ts:21496:-1") + File(4) + File(57, 1)));
  }
  return with_segment(
      file, xmp_segment(make_xmp(
                style == GainMapStyle::ultra_hdr
                    ? "xmlns:g='http://ns.adobe.com/hdr-gain-map/1.0/' g:Version='1.0' g:GainMapMax='2'"
                    : "xmlns:a='http://ns.apple.com/pixeldatainfo/1.0/' "
                      "a:AuxiliaryImageType='urn:com:apple:photo:2020:aux:hdrgainmap'")));
}

File make_video(std::size_t size) {
  File video = number(16, 4, true) + bytes("ftypmp42") + File(4);
  std::mt19937 random(1);
  while (video.size() < size) video.push_back(static_cast<std::uint8_t>(random()));
  return video;
}

File phone_photo(const File& file, const File& gain_map, const File& video, GainMapStyle style) {
  const bool is_in_xmp = !gain_map.empty() && style == GainMapStyle::ultra_hdr;
  File head = file;
  if (is_in_xmp || !video.empty()) {
    const std::string attributes =
        std::string(
            "dc:format='kept' xmlns:C='http://ns.google.com/photos/1.0/container/' "
            "xmlns:I='http://ns.google.com/photos/1.0/container/item/'") +
        (is_in_xmp ? " xmlns:g='http://ns.adobe.com/hdr-gain-map/1.0/' g:Version='1.0'" : "") +
        (video.empty() ? "" : " xmlns:G='http://ns.google.com/photos/1.0/camera/' G:MotionPhoto='1'");
    head = with_segment(
        head, xmp_segment(make_xmp(attributes,
                                   "<C:Directory><rdf:Seq>" + item("Primary", "image/jpeg", 0) +
                                       (is_in_xmp ? item("GainMap", "image/jpeg", gain_map.size()) : "") +
                                       (video.empty() ? "" : item("MotionPhoto", "video/mp4", video.size())) +
                                       "</rdf:Seq></C:Directory>")));
  }
  if (!gain_map.empty() && style == GainMapStyle::iso) {
    head = with_segment(head, segment(0xE2, label("urn:iso:std:iso:ts:21496:-1") + File(4)));
  }
  return (gain_map.empty() ? head : with_pictures(head, {{0, gain_map}})) + video;
}

std::vector<std::pair<std::string, File>> files_with_preview(const File& file, const File& preview) {
  const Tag make{0x010F, 2, label("Kept maker")};
  const auto data_tags = [&](std::uint16_t offset_tag, std::uint16_t size_tag, const File& data) {
    return std::vector<Tag>{{offset_tag, 4, data, {}, true}, {size_tag, 4, number(data.size(), 4)}};
  };
  const File with_thumbnail = make_tiff({make}, data_tags(0x0201, 0x0202, preview));
  const File headless = spliced(preview, 0, 8);  // It stands for pixels, which have no signature.
  const std::string thumbnails =
      "<t:Thumbnails xmlns:t='http://ns.adobe.com/xap/1.0/'><rdf:Alt><rdf:li "
      "xmlns:i='http://ns.adobe.com/xap/1.0/g/img/' i:image='" +
      base64(preview) + "'/></rdf:Alt></t:Thumbnails>";
  const std::size_t half = preview.size() - 80;
  const File first_part = spliced(preview, half, preview.size());
  const File last_part = spliced(preview, 0, half);
  const File resource = photoshop_resource(0x040C, File(28) + preview);
  File pixels = headless;
  pixels.resize(3 * 20 * 20);

  std::vector<std::pair<std::string, File>> places{
      {"Exif thumbnail", exif_segment(with_thumbnail)},
      {"Exif thumbnail", exif_segment(make_tiff({make})) + exif_segment(with_thumbnail)},
      {"Exif thumbnail", exif_segment(make_tiff({make}, data_tags(0x0111, 0x0117, headless)))},
      {"Exif thumbnail",
       exif_segment(make_tiff({make, {0x014A, 4, {}, data_tags(0x0144, 0x0145, headless)}}))},
      {"Exif thumbnail", photoshop_segment(photoshop_resource(0x0422, with_thumbnail))},
      {"maker note",
       exif_segment(
           make_tiff({make, {0x8769, 4, {}, {{0x927C, 7, label("Maker") + spliced(preview, 0, 1, {0})}}}}))},
      {"elsewhere in Exif", exif_segment(make_tiff({make}) + preview)},
      {"Photoshop's thumbnail", photoshop_segment(spliced(resource, 300, resource.size())) +
                                    photoshop_segment(spliced(resource, 0, 300))},
      {"IPTC preview", photoshop_segment(photoshop_resource(
                           0x0404, File{0x1C, 2, 202} + number(headless.size(), 2, true) + headless))},
      {"Thumbnails", xmp_segment(make_xmp("", thumbnails))},
      {"Thumbnails", extended_xmp_segments(make_xmp("", thumbnails))},
      {"FlashPix", segment(0xE2, label("FPXR") + File(99) + first_part) +
                       segment(0xE2, label("FPXR") + File(8) + last_part)},
      {"C2PA", segment(0xEB, bytes("JP") + File(14) + bytes("jumdc2pa") + File(99) + first_part) +
                   segment(0xEB, bytes("JP") + File(14) + last_part)},
      {"JFXX", segment(0xE0, label("JFXX") + File{0x10} + preview)},
      {"APP3", segment(0xE3, first_part) + segment(0xE3, File{0} + last_part)},
      {"comment", segment(0xFE, bytes(base64(preview)))}};
  for (auto& place : places) place.second = with_segment(file, place.second);
  places.emplace_back(
      "JFIF thumbnail",
      spliced(file, 2, 18, segment(0xE0, label("JFIF") + File{1, 2, 0, 0, 1, 0, 1, 20, 20} + pixels)));
  places.emplace_back("a preview", with_pictures(file, {{0x010001, preview}}));
  return places;
}

}  // namespace jfif::test
