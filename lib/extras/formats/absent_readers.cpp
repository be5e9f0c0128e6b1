// Stands in for each reader that the build left out, because its library's headers were not there.
#include "formats/row_source.hpp"

namespace jfif::extras {
namespace {

[[noreturn, maybe_unused]] void throw_not_built(const std::string& formats, const std::string& package) {
  throw std::runtime_error("to read " + formats + ", install the package " + package +
                           " and build jfif again");
}

}  // namespace

#ifndef JFIF_TIFF_FILE
std::unique_ptr<RowSource> open_tiff(InputBuffer& /*file*/, const Limits& /*limits*/) {
  throw_not_built("TIFF", "libtiff-dev");
}
#endif

#ifndef JFIF_WEBP_FILE
std::unique_ptr<RowSource> open_webp(InputBuffer& /*file*/, const Limits& /*limits*/) {
  throw_not_built("WebP", "libwebp-dev");
}
#endif

#ifndef JFIF_HEIF_FILE
std::unique_ptr<RowSource> open_heif(InputBuffer& /*file*/, const Limits& /*limits*/) {
  throw_not_built("HEIC and AVIF", "libheif-dev");
}
#endif

}  // namespace jfif::extras
