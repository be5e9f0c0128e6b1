#include "formats/heif/contents.hpp"

#include <set>

#include "formats/metadata_collector.hpp"

namespace jfif::extras {
namespace {

/// libheif lists a grid's tiles and the like as pictures of their own, unless the file hides them.
bool has_further_pictures(const HeifFile& file, heif_context& context) {
  const int count = libheif().heif_context_get_number_of_top_level_images(&context);
  std::vector<heif_item_id> ids(static_cast<std::size_t>(count));
  libheif().heif_context_get_list_of_top_level_image_IDs(&context, ids.data(), count);
  std::set<heif_item_id> others(ids.begin(), ids.end());
  others.erase(file.primary());
  for (const auto& [type, from, to] : file.references()) {
    if (type == "thmb" || type == "auxl" || file.type_of(from) == "tmap") others.erase(from);
    if (type != "dimg") continue;
    for (const heif_item_id part : to) others.erase(part);
  }
  return !others.empty();
}

}  // namespace

void read_heif_metadata(const HeifFile& file, const heif_image_handle& item, const Limits& limits,
                        RowSource& picture) {
  const Libheif& heif = libheif();
  MetadataCollector collector(picture, limits);
  Metadata& metadata = picture.contents.metadata;
  if (const std::size_t size = heif.heif_image_handle_get_raw_color_profile_size(&item); size != 0) {
    collector.count(size);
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
    collector.count(size);
    std::vector<std::uint8_t> block(size);
    heif.heif_image_handle_get_metadata(&item, id, block.data());
    // Exif starts with the count of the bytes that come before its TIFF header.
    is_exif ? collector.take_exif(slice(block, 4 + std::uint64_t{big_at(block, 0, 4)}))
            : collector.take_xmp(block);
  }
  // The container's own turns count. Exif's orientation only repeats them.
  const auto is_turn = [](const HeifBox& box) { return box.type == "irot" || box.type == "imir"; };
  if (orientation_of(metadata) != 1 && std::ranges::none_of(file.properties(), is_turn)) {
    picture.remarks.lose("metadata-lost",
                         "only Exif says that the picture is turned, which does not count in this format");
    const Change unturned{.size = {picture.width, picture.height}, .turn = 1};
    metadata.exif = adapt({{.exif = metadata.exif}}, unturned).contents.metadata.exif;
  }
  metadata = turned_upright(metadata, picture.width, picture.height);
}

void report_heif_losses(const HeifFile& file, heif_context& context, const heif_image_handle& item,
                        Remarks& remarks) {
  if (file.has_box("moov")) {
    remarks.lose("frames-lost", "only the first frame of the sequence, or its cover, is used");
  } else if (has_further_pictures(file, context)) {
    remarks.lose("frames-lost", "only the primary picture of those in the file is used");
  }

  const int count = libheif().heif_image_handle_get_number_of_auxiliary_images(
      &item, LIBHEIF_AUX_IMAGE_FILTER_OMIT_ALPHA | LIBHEIF_AUX_IMAGE_FILTER_OMIT_DEPTH);
  const bool has_apples_gain_map = std::ranges::any_of(file.properties(), [](const HeifBox& box) {
    return box.type == "auxC" && text_of(box.data).find(":aux:hdrgainmap") != std::string_view::npos;
  });
  const bool has_tone_mapped_item =
      std::ranges::any_of(file.types(), [](const auto& each) { return each.second == "tmap"; });
  std::string names;
  const auto name_if = [&](bool is_there, const char* name) {
    if (is_there) names += (names.empty() ? "" : ", ") + std::string(name);
  };
  name_if(has_apples_gain_map || has_tone_mapped_item, "the HDR gain map");
  name_if(libheif().heif_image_handle_has_depth_image(&item) != 0, "the depth map");
  name_if(count > (has_apples_gain_map ? 1 : 0), "mattes or other auxiliary pictures");
  name_if(file.has_box("mpvd"), "the video");
  if (!names.empty()) remarks.lose("attachment-lost", "dropped " + names);
}

}  // namespace jfif::extras
