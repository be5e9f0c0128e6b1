// The functions of libheif 1.12 and later that are used, and owners for its objects.
#pragma once

#include <libheif/heif.h>

#include <memory>

#include "system/shared_library.hpp"

namespace jfif::extras {

struct Libheif {
  Libheif();

  SharedLibrary library;
  JFIF_LOADED(heif_context_alloc);
  JFIF_LOADED(heif_context_free);
  JFIF_LOADED(heif_context_get_list_of_top_level_image_IDs);
  JFIF_LOADED(heif_context_get_number_of_top_level_images);
  JFIF_LOADED(heif_context_get_primary_image_handle);
  JFIF_LOADED(heif_context_read_from_memory_without_copy);
  JFIF_LOADED(heif_decode_image);
  JFIF_LOADED(heif_have_decoder_for_format);
  JFIF_LOADED(heif_image_get_bits_per_pixel_range);
  JFIF_LOADED(heif_image_get_colorspace);
  JFIF_LOADED(heif_image_get_height);
  JFIF_LOADED(heif_image_get_plane_readonly);
  JFIF_LOADED(heif_image_get_width);
  JFIF_LOADED(heif_image_handle_get_ispe_height);
  JFIF_LOADED(heif_image_handle_get_ispe_width);
  JFIF_LOADED(heif_image_handle_get_list_of_metadata_block_IDs);
  JFIF_LOADED(heif_image_handle_get_luma_bits_per_pixel);
  JFIF_LOADED(heif_image_handle_get_metadata);
  JFIF_LOADED(heif_image_handle_get_metadata_content_type);
  JFIF_LOADED(heif_image_handle_get_metadata_size);
  JFIF_LOADED(heif_image_handle_get_metadata_type);
  JFIF_LOADED(heif_image_handle_get_number_of_auxiliary_images);
  JFIF_LOADED(heif_image_handle_get_raw_color_profile);
  JFIF_LOADED(heif_image_handle_get_raw_color_profile_size);
  JFIF_LOADED(heif_image_handle_has_alpha_channel);
  JFIF_LOADED(heif_image_handle_has_depth_image);
  JFIF_LOADED(heif_image_handle_is_premultiplied_alpha);
  JFIF_LOADED(heif_image_handle_release);
  JFIF_LOADED(heif_image_release);
};

inline const Libheif& libheif() {
  static const Libheif loaded;
  return loaded;
}

struct HeifFree {
  void operator()(heif_context* context) const { libheif().heif_context_free(context); }
  void operator()(heif_image_handle* item) const { libheif().heif_image_handle_release(item); }
  void operator()(heif_image* image) const { libheif().heif_image_release(image); }
};
template <class Object>
using HeifOwned = std::unique_ptr<Object, HeifFree>;

}  // namespace jfif::extras
