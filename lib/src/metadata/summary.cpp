// The public functions that need nothing but metadata.
#include "metadata/exif.hpp"
#include "metadata/extended_xmp.hpp"
#include "metadata/facts.hpp"
#include "metadata/pointers.hpp"
#include "metadata/previews.hpp"
#include "metadata/stripping.hpp"
#include "model/turn.hpp"

namespace jfif {

Summary summarize(const Metadata& source) {
  Metadata scratch = source;
  std::vector<Embedded> embedded =
      metadata::remove_pictures(scratch, metadata::Removal::Scope::unknowns).removed;
  std::erase_if(embedded, [](const Embedded& each) { return each.kind == Attachment::Kind::data; });
  return {metadata::orientation_of(source),
          metadata::find_density(source),
          metadata::says_adobe_rgb(source.exif),
          metadata::lists_attachments(source),
          std::move(embedded),
          metadata::read_extended_xmp(source).text};
}

Metadata stripped(const Metadata& source) {
  return metadata::stripped(source, false);
}

Metadata turned_upright(const Metadata& source, std::uint32_t width, std::uint32_t height) {
  Metadata result = source;
  metadata::make_upright(result, Turn::undoing(metadata::orientation_of(source)), {width, height});
  return result;
}

}  // namespace jfif
