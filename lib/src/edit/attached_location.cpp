#include "edit/attached_location.hpp"

#include "decode/file_reader.hpp"
#include "metadata/stripping.hpp"
#include "syntax/file_parts.hpp"

namespace jfif {
namespace codec {

bool remove_attached_location(Attachment& attachment, metadata::LocationRemoval& removal, Limits limits) try {
  const auto is_padding = [](const Attachment& each) { return each.kind == Attachment::Kind::padding; };
  if (is_padding(attachment)) return true;
  limits.max_pixels = UINT64_MAX;  // It is not decoded.
  Context context;
  FileReader reader(attachment.bytes, Report::for_decoding(false), limits, context);
  Contents contents = reader.read_contents();
  const syntax::Interpreter& syntax = reader.syntax();
  if (!syntax.saw_eoi()) return false;
  syntax::FileParts parts(attachment.bytes, syntax.picture_end(), {});

  metadata::LocationRemoval own;
  metadata::remove_location(contents.metadata, own);
  if (parts.has_unknown_bytes() || !std::ranges::all_of(contents.attachments, is_padding)) {
    own.unknowns.add_unknown(
        "unknown data", checked_size(parts.stray_bytes + attachment.bytes.size() - syntax.picture_end()));
  }
  if (own.is_empty()) return true;
  if (!own.places.empty()) removal.places.insert("an attached picture");
  for (const Embedded& each : own.unknowns.removed)
    removal.unknowns.add_unknown(each.name + " of an attached picture", static_cast<std::size_t>(each.size));
  syntax::Layout layout = syntax.metadata().layout();
  layout.keep_as_it_is(contents.metadata);
  parts.surround_with(syntax.colour_space(), {contents.metadata, {}, layout});
  attachment.bytes = parts.joined(parts.frame);
  return true;
} catch (const Error& error) {
  if (error.id() == MemoryBudget::error_id) throw;
  return false;
}

}  // namespace codec

bool needs_stripping(const Contents& contents, const Change& change) {
  if (!change.strip && !change.strip_location) return false;
  if (contents.lacks_attachments) return true;
  if (change.strip &&
      (!contents.attachments.empty() || !metadata::is_stripped(contents.metadata, change.keep_rights)))
    return true;
  if (!change.strip_location) return false;
  Contents scratch = contents;
  metadata::LocationRemoval removal;
  metadata::remove_location(scratch.metadata, removal);
  for (Attachment& each : scratch.attachments) {
    if (!codec::remove_attached_location(each, removal, change.limits)) return true;
  }
  return !removal.is_empty();
}

}  // namespace jfif
