#pragma once

#include <png.h>

#include "system/shared_library.hpp"

namespace jfif::extras {

struct Libpng {
  SharedLibrary library;
  JFIF_LOADED(png_create_info_struct);
  JFIF_LOADED(png_create_read_struct);
  JFIF_LOADED(png_destroy_read_struct);
  JFIF_LOADED(png_error);
  JFIF_LOADED(png_get_PLTE);
  JFIF_LOADED(png_get_bit_depth);
  JFIF_LOADED(png_get_channels);
  JFIF_LOADED(png_get_color_type);
  JFIF_LOADED(png_get_error_ptr);
  JFIF_LOADED(png_get_image_height);
  JFIF_LOADED(png_get_image_width);
  JFIF_LOADED(png_get_io_ptr);
  JFIF_LOADED(png_get_rowbytes);
  JFIF_LOADED(png_get_tRNS);
  JFIF_LOADED(png_longjmp);
  JFIF_LOADED(png_read_info);
  JFIF_LOADED(png_read_row);
  JFIF_LOADED(png_read_update_info);
  JFIF_LOADED(png_set_benign_errors);
  JFIF_LOADED(png_set_crc_action);
  JFIF_LOADED(png_set_expand);
  JFIF_LOADED(png_set_interlace_handling);
  JFIF_LOADED(png_set_keep_unknown_chunks);
  JFIF_LOADED(png_set_longjmp_fn);
  JFIF_LOADED(png_set_option);
  JFIF_LOADED(png_set_packing);
  JFIF_LOADED(png_set_read_fn);
  JFIF_LOADED(png_set_swap);
  JFIF_LOADED(png_set_user_limits);
};

/// The first call loads it.
const Libpng& libpng();

}  // namespace jfif::extras
