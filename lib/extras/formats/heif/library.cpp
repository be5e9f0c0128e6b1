#include "formats/heif/library.hpp"

jfif::extras::Libheif::Libheif() : library("read HEIC and AVIF", JFIF_HEIF_FILE, JFIF_HEIF_PACKAGE) {
#if LIBHEIF_NUMERIC_VERSION >= (1 << 24 | 13 << 16)
  library.find<decltype(heif_init)>("heif_init")(nullptr);  // It loads the decoders' plugins.
#endif
}
