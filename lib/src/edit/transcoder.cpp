// Connects a FileReader to a FileWriter, moving blocks on the way.
#include <map>

#include "context/context.hpp"
#include "edit/edit_writer.hpp"
#include "model/subsampling.hpp"
#include "syntax/file_parts.hpp"

namespace jfif {
namespace codec {
namespace {

void require_luma(const syntax::Interpreter& syntax) {
  const Frame& frame = syntax.frame();
  const bool has_luma =
      syntax.colour_space() == ColourSpace::ycbcr || syntax.colour_space() == ColourSpace::gray;
  if (!has_luma || frame.components[0].sampling != frame.max_sampling) {
    throw Error(ErrorCode::not_lossless,
                "the file has no full-size luma, so it cannot be made gray without decoding it", 0,
                "no-luma");
  }
}

Change change_for(FileReader& reader, const EditPlan& plan, const TransformOptions& options) {
  const ColourSpace colour_space = reader.syntax().colour_space();
  Change change{.size = {reader.frame().width, reader.frame().height},
                .from = colour_space,
                .to = options.gray ? ColourSpace::gray : colour_space,
                .area = plan.area,
                .is_trim = plan.result.pixels() == plan.turned.pixels(),
                .strip = options.strip,
                .limits = options.limits,
                // One that has no name is as rare as 4:1:1.
                .subsampling = subsampling_of(plan.result).value_or(Subsampling::s411),
                .keep_rights = options.keep_rights,
                .strip_location = options.strip_location};
  if (plan.is_upright) change.turn = plan.turn.number();
  change.limits.max_memory_bytes = reader.budget().left();
  return change;
}

/// Each one's offset, by which it is known again after a change, and its size.
std::map<std::uint64_t, std::size_t> sizes_of(std::span<const Attachment> attachments) {
  std::map<std::uint64_t, std::size_t> sizes;
  for (const Attachment& attachment : attachments) sizes[attachment.offset] = attachment.bytes.size();
  return sizes;
}

std::uint64_t dropped_bytes(const std::map<std::uint64_t, std::size_t>& before,
                            std::span<const Attachment> kept) {
  std::uint64_t dropped = 0;
  for (const auto& [offset, size] : before) {
    dropped += std::ranges::count(kept, offset, &Attachment::offset) == 0 ? size : 0;
  }
  return dropped;
}

}  // namespace

Transformed transform(Bytes file, const TransformOptions& options, Context& context) {
  FileReader reader(file, Report::for_decoding(options.strict), options.limits, context, options.tables);
  const syntax::Interpreter& syntax = reader.syntax();
  if (options.gray) require_luma(syntax);
  context.workspace.begin(Execution::of(options), reader.frame().pixels());
  const EditSource source = EditSource::read_from(reader);
  Contents contents = reader.read_contents();
  const auto attached = sizes_of(contents.attachments);
  const EditPlan plan(reader.frame(), syntax.metadata().orientation(), options);
  const Change change = change_for(reader, plan, options);
  Adapted adapted = adapt(std::move(contents), change, context.engine, options.cancellation);
  if (options.strict) require_no_loss(adapted);

  const std::span<const Attachment> attachments = adapted.contents.attachments;
  EditedFile edited = write_edited(
      source, plan, change.to, {adapted.contents.metadata, attachments, syntax.metadata().layout()},
      {{options.progressive ? marker::sof2 : marker::sof0}, options.optimize}, context);
  Transformed result{std::move(edited.bytes), plan.result.width,
                     plan.result.height,      dropped_bytes(attached, attachments),
                     reader.warnings(),       std::move(adapted.notes)};
  std::ranges::move(adapted.losses, std::back_inserter(result.warnings));
  if (!options.strip && !reader.warnings().empty()) {
    if (const syntax::FileParts parts(file, syntax.picture_end(), reader.warnings());
        parts.has_unknown_bytes()) {
      result.warnings.push_back({.message = text("dropped ", parts.stray_bytes,
                                                 " bytes outside the segments, which may be broken metadata"),
                                 .id = "unknown-bytes",
                                 .is_loss = true});
    }
  }
  if (edited.has_clamped) {
    const std::string message = "some coefficients are too large for 8-bit samples";
    if (options.strict) throw Fault(rules::coefficient_range, 0, message);
    result.warnings.push_back(
        {message + " and were clamped", 0, 0, reader.frame().height, rules::coefficient_range.name});
  }
  if (plan.hides_pixels()) {
    result.notes.push_back(
        {.message =
             text("the blocks at the right or bottom edge still hold, unseen, a sliver of what was cut away; "
                  "a crop of whole ",
                  plan.result.mcu_width(), "x", plan.result.mcu_height(), " blocks leaves none"),
         .id = "edge-blocks"});
  }
  return result;
}

}  // namespace codec

Transformed transform(Bytes file, const TransformOptions& options) {
  codec::Context context;
  return codec::transform(file, options, context);
}

}  // namespace jfif
