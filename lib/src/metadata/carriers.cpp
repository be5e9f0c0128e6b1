#include "metadata/carriers.hpp"

#include "metadata/extended_xmp.hpp"

namespace jfif::metadata {
namespace {

template <class Content>
void edit_as(std::vector<std::uint8_t>& bytes, std::size_t start,
             const std::function<void(Content&)>& editor) {
  if (!editor) return;
  Content content(bytes.begin() + static_cast<std::ptrdiff_t>(start), bytes.end());
  editor(content);
  bytes.resize(content.empty() ? 0 : start);
  bytes.insert(bytes.end(), content.begin(), content.end());
}

void edit_segments(Metadata& metadata, const Editors& editors) {
  std::vector<ApplicationSegment> kept;
  for (ApplicationSegment& segment : metadata.other_segments) {
    const bool was_empty = segment.payload.empty();
    if (signature::exif.matches(segment) || signature::padded_exif.matches(segment)) {
      edit_as(segment.payload, signature::exif.text.size(), editors.exif);
    } else if (signature::xmp.matches(segment)) {
      edit_as(segment.payload, signature::xmp.text.size(), editors.xmp);
    }
    if (was_empty || !segment.payload.empty()) kept.push_back(std::move(segment));
  }
  metadata.other_segments = std::move(kept);
}

void edit_resources(Metadata& metadata, const Editors& editors) {
  const std::vector<Resource> before = read_resources(metadata);
  std::vector<Resource> resources = before;
  for (Resource& resource : resources) {
    if (resource.id == Resource::exif || resource.id == Resource::second_exif) {
      edit_as(resource.data, 0, editors.exif);
    }
    if (resource.id == Resource::xmp) edit_as(resource.data, 0, editors.xmp);
  }
  if (editors.photoshop) editors.photoshop(resources);
  if (resources != before) replace_resources(metadata, resources);
}

}  // namespace

void edit_carriers(Metadata& metadata, const Editors& editors) {
  if (editors.exif && !metadata.exif.empty()) editors.exif(metadata.exif);
  if (editors.xmp && !metadata.xmp.empty()) {
    const ExtendedXmp extended = read_extended_xmp(metadata);
    std::string text = extended.text;
    if (!text.empty()) editors.xmp(text);
    if (text != extended.text) replace_extended_xmp(metadata, extended, text);
    editors.xmp(metadata.xmp);
  }
  edit_segments(metadata, editors);
  edit_resources(metadata, editors);
}

}  // namespace jfif::metadata
