#include "edit/around_frame.hpp"

#include "metadata/previews.hpp"
#include "metadata/segment_kinds.hpp"
#include "metadata/stripping.hpp"
#include "model/subsampling.hpp"
#include "syntax/trailer.hpp"

namespace jfif::codec {

AroundFrame::AroundFrame(Bytes file, FileReader& reader, Contents contents, const OptimizeOptions& options,
                         Engine engine)
    : parts(file, reader.syntax().picture_end(), reader.warnings()),
      syntax_(reader.syntax()),
      contents_(std::move(contents)),
      options_(options),
      engine_(engine) {
  if (strips(options)) strip();
}

std::optional<Warning> AroundFrame::obstacle() const {
  const auto kept = [](std::string_view id, const char* reason) {
    return Warning{.message = reason, .id = id};
  };
  if (is_stripped) return std::nullopt;
  if (parts.has_unknown_bytes())
    return kept("unknown-bytes", "it has bytes outside its segments, which may be broken metadata");
  if (metadata::has_content_credentials(contents_.metadata))
    return kept("signed", "any change would void its C2PA signature");
  if (syntax::is_trailer_pinned(contents_))
    return kept("pinned-attachment", "what follows the picture is found by its position, which would change");
  return std::nullopt;
}

std::optional<std::string> AroundFrame::turn(const EditPlan& plan) {
  if (metadata::has_regions_in_xmp(contents_.metadata) || metadata::has_depth_in_xmp(contents_.metadata))
    return "the faces, regions or depth in its XMP would no longer match";
  Change change = no_change();
  change.turn = plan.turn.number();
  if (plan.turn.transposes) change.subsampling = subsampling_of(plan.result).value_or(Subsampling::s411);
  Adapted adapted = adapt(contents_, change, engine_, options_.cancellation);
  if (!adapted.losses.empty()) return "that would mean a loss (" + adapted.losses[0].message + ")";
  if (std::ranges::count(adapted.notes, "map-encoded-again", &Warning::id) != 0)
    return "its gain map or depth map would have to be encoded again";
  // An orientation of 1 need not be kept.
  if (options_.strip)
    adapted.contents.metadata = metadata::stripped(adapted.contents.metadata, options_.keep_rights);
  take(std::move(adapted), parts);
  return std::nullopt;
}

Change AroundFrame::no_change() const {
  return {.size = {syntax_.frame().width, syntax_.frame().height},
          .from = syntax_.colour_space(),
          .to = syntax_.colour_space(),
          .limits = options_.limits};
}

void AroundFrame::strip() {
  Change change = no_change();
  change.strip = options_.strip;
  change.keep_rights = options_.keep_rights;
  change.strip_location = options_.strip_location;
  is_stripped = needs_stripping(contents_, change) || parts.has_unknown_bytes();
  if (!is_stripped && !options_.strip) return;
  Adapted adapted = adapt(contents_, change, engine_, nullptr);
  if (options_.strict) require_no_loss(adapted);
  losses = std::exchange(adapted.losses, {});
  // Broken and repeated headers are not among the contents.
  syntax::FileParts bare = parts;
  take(std::move(adapted), bare);
  is_stripped = is_stripped || bare.head.size() < parts.head.size() + parts.late.size();
  if (is_stripped) parts = std::move(bare);
}

void AroundFrame::take(Adapted adapted, syntax::FileParts& into) {
  contents_ = std::move(adapted.contents);
  std::ranges::move(adapted.notes, std::back_inserter(notes));
  syntax::Layout layout = syntax_.metadata().layout();
  layout.keeps_jfif_as_it_is = !layout.is_exif_first;
  if (!options_.strip) layout.keep_as_it_is(contents_.metadata);
  into.surround_with(syntax_.colour_space(), {contents_.metadata, contents_.attachments, layout});
}

}  // namespace jfif::codec
