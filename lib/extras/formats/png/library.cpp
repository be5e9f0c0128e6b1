#include "formats/png/library.hpp"

const jfif::extras::Libpng& jfif::extras::libpng() {
  static const Libpng loaded{.library = {"read PNG", JFIF_PNG_FILE, JFIF_PNG_PACKAGE}};
  return loaded;
}
