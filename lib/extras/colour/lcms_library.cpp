#include "colour/lcms_library.hpp"

const jfif::extras::Lcms& jfif::extras::lcms() {
  static const Lcms loaded{.library = {"work with colour profiles", JFIF_LCMS_FILE, JFIF_LCMS_PACKAGE}};
  return loaded;
}
