#include "image/heif_contents.hpp"

#include "image/formats.hpp"
#include "image/metadata_intake.hpp"

namespace jfif::cli {
namespace {

/// The bytes that some boxes start with.
constexpr std::size_t version_and_flags = 4;

/// Calls visit(type, data, is_whole) for each box (ISO/IEC 14496-12 4.2).
template <class Visit>
void for_each_box(Bytes boxes, Visit visit) {
  while (boxes.size() >= 8) {
    // 1 means that a size of 64 bits follows, and 0 all the rest.
    std::uint64_t size = big_at(boxes, 0, 4);
    const std::size_t head = size == 1 ? 16 : 8;
    if (size == 1) size = std::uint64_t{big_at(boxes, 8, 4)} << 32 | big_at(boxes, 12, 4);
    if (size < head) size = std::max(boxes.size(), head);
    visit(text_of(boxes.subspan(4, 4)), slice(boxes, head, size - head), size <= boxes.size());
    boxes = slice(boxes, size);
  }
}

/// The data of a box within "meta", or none.
Bytes box_in_meta(Bytes file, std::string_view type) {
  const Bytes meta = find_heif_box(file, "meta").value_or(Bytes());
  return find_heif_box(slice(meta, version_and_flags), type).value_or(Bytes());
}

/// The boxes that hold the properties of all items.
Bytes heif_properties(Bytes file) {
  return find_heif_box(box_in_meta(file, "iprp"), "ipco").value_or(Bytes());
}

/// The items that pictures are derived from, such as a grid's tiles, in order. libheif lists them as pictures
/// of their own unless the file hides them.
std::vector<heif_item_id> parts_of_pictures(Bytes file) {
  const Bytes references = box_in_meta(file, "iref");
  const std::size_t id_size = big_at(references, 0, 1) == 0 ? 2 : 4;
  std::vector<heif_item_id> parts;
  for_each_box(slice(references, version_and_flags),
               [&](std::string_view type, Bytes data, bool /*is_whole*/) {
                 // The derived item and a count come first.
                 for (std::size_t at = id_size + 2; type == "dimg" && at < data.size(); at += id_size) {
                   parts.push_back(big_at(data, at, id_size));
                 }
               });
  std::ranges::sort(parts);
  return parts;
}

bool has_further_pictures(Bytes file, heif_context& context) {
  const int count = libheif().heif_context_get_number_of_top_level_images(&context);
  std::vector<heif_item_id> ids(static_cast<std::size_t>(count));
  libheif().heif_context_get_list_of_top_level_image_IDs(&context, ids.data(), count);
  const std::vector<heif_item_id> parts = parts_of_pictures(file);
  return std::ranges::count_if(ids, [&](heif_item_id id) { return !std::ranges::binary_search(parts, id); }) >
         1;
}

}  // namespace

std::optional<Bytes> find_heif_box(Bytes boxes, std::string_view wanted) {
  std::optional<Bytes> found;
  for_each_box(boxes, [&](std::string_view type, Bytes data, bool is_whole) {
    if (!is_whole && (type == "ftyp" || type == "meta" || type == "mdat")) throw_cut_off();
    if (type == wanted && !found) found = data;
  });
  return found;
}

void read_heif_metadata(Bytes file, const heif_image_handle& item, const Limits& limits, RowSource& picture) {
  const Libheif& heif = libheif();
  MetadataIntake intake(picture, limits);
  Metadata& metadata = picture.contents.metadata;
  if (const std::size_t size = heif.heif_image_handle_get_raw_color_profile_size(&item); size != 0) {
    intake.count(size);
    metadata.icc_profile.resize(size);
    heif.heif_image_handle_get_raw_color_profile(&item, metadata.icc_profile.data());
  }
  std::array<heif_item_id, 64> ids{};  // No real picture has more blocks.
  const int count =
      heif.heif_image_handle_get_list_of_metadata_block_IDs(&item, nullptr, ids.data(), ids.size());
  for (const heif_item_id id : std::span(ids).first(static_cast<std::size_t>(count))) {
    const bool is_exif = std::string_view(heif.heif_image_handle_get_metadata_type(&item, id)) == "Exif";
    const bool is_xmp = std::string_view(heif.heif_image_handle_get_metadata_content_type(&item, id)) ==
                        "application/rdf+xml";
    const std::size_t size = heif.heif_image_handle_get_metadata_size(&item, id);
    if (size == 0 || !(is_exif ? metadata.exif.empty() : is_xmp && metadata.xmp.empty())) continue;
    intake.count(size);
    std::vector<std::uint8_t> block(size);
    heif.heif_image_handle_get_metadata(&item, id, block.data());
    // Exif starts with the count of the bytes that come before its TIFF header.
    is_exif ? intake.take_exif(slice(block, 4 + std::uint64_t{big_at(block, 0, 4)})) : intake.take_xmp(block);
  }
  // The container's own turns count, and libheif makes them. Exif's orientation only repeats them.
  const Bytes properties = heif_properties(file);
  if (orientation_of(metadata) != 1 && !find_heif_box(properties, "irot") &&
      !find_heif_box(properties, "imir")) {
    picture.remarks.lose("metadata-lost",
                         "only Exif says that the picture is turned, which does not count in this format");
    const Change unturned{.size = {picture.width, picture.height}, .turn = 1};
    metadata.exif = adapt({{.exif = metadata.exif}}, unturned).contents.metadata.exif;
  }
  metadata = turned_upright(metadata, picture.width, picture.height);
}

void report_heif_losses(Bytes file, heif_context& context, const heif_image_handle& item, Remarks& remarks) {
  if (find_heif_box(file, "moov")) {
    remarks.lose("frames-lost", "only the first frame of the sequence, or its cover, is used");
  } else if (has_further_pictures(file, context)) {
    remarks.lose("frames-lost", "only the primary picture of those in the file is used");
  }

  const int count = libheif().heif_image_handle_get_number_of_auxiliary_images(
      &item, LIBHEIF_AUX_IMAGE_FILTER_OMIT_ALPHA | LIBHEIF_AUX_IMAGE_FILTER_OMIT_DEPTH);
  const bool has_apples_gain_map =
      text_of(heif_properties(file)).find(":aux:hdrgainmap") != std::string_view::npos;
  std::string names;
  const auto name_if = [&](bool is_there, const char* name) {
    if (is_there) names += (names.empty() ? "" : ", ") + std::string(name);
  };
  name_if(has_apples_gain_map || has_brand(file, "tmap"), "the HDR gain map");
  name_if(libheif().heif_image_handle_has_depth_image(&item) != 0, "the depth map");
  name_if(count > (has_apples_gain_map ? 1 : 0), "mattes or other auxiliary pictures");
  name_if(find_heif_box(file, "mpvd").has_value(), "the video");
  if (!names.empty()) remarks.lose("attachment-lost", "dropped " + names);
}

}  // namespace jfif::cli
