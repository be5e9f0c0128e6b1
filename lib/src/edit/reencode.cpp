// Takes decoded rows to the encoder, and adapts the contents on the way.
#include <jfif/reencode.hpp>
#include <set>

#include "base/text.hpp"
#include "context/arguments.hpp"
#include "context/context.hpp"
#include "edit/row_mover.hpp"
#include "metadata/exif.hpp"
#include "model/memory_budget.hpp"
#include "model/pixels.hpp"

namespace jfif {
namespace codec {
namespace {

/// Gives both sides a cancellation and a pool. With none, each would start threads of its own.
ReencodeOptions with_shared_execution(ReencodeOptions options, ThreadPool& own_pool) {
  const auto share = [](auto*& one, auto*& other) {
    if (one == nullptr) one = other;
    if (other == nullptr) other = one;
  };
  if (options.decoding.pool == nullptr && options.encoding.pool == nullptr) options.decoding.pool = &own_pool;
  share(options.decoding.pool, options.encoding.pool);
  share(options.decoding.cancellation, options.encoding.cancellation);
  return options;
}

PixelFormat format_to_reencode(ColourSpace from, const ReencodeOptions& options) {
  const EncodeOptions& encoding = options.encoding;
  const bool has_inks = from == ColourSpace::cmyk || from == ColourSpace::ycck;
  const bool must_convert =
      options.convert_cmyk || encoding.gray || encoding.tune != Tune::none || encoding.target_ssimulacra2;
  return has_inks && !must_convert ? PixelFormat::cmyk : natural_format(from);
}

/// What reading and encoding do together.
Change whole_change(const PictureRows& picture, const ReencodeOptions& options, Size size) {
  const EncodeOptions& encoding = options.encoding;
  Change change = picture.change;
  change.to = picture.format == PixelFormat::cmyk ? ColourSpace::ycck : ColourSpace::ycbcr;
  if (picture.format == PixelFormat::gray) change.to = ColourSpace::gray;
  if (change.size == Size{}) {
    change.size = picture.size;
    change.from = change.to;
  }
  if (encoding.gray) change.to = ColourSpace::gray;
  if (size != picture.size) change.resized = size;
  if (encoding.metadata.density != Density{}) change.density = encoding.metadata.density;
  change.strip = options.strip;
  change.keep_rights = options.keep_rights;
  change.strip_location = options.strip_location;
  change.target_size = encoding.target_size;
  change.limits = options.decoding.limits;
  change.subsampling = encoding.subsampling;
  return change;
}

/// For the widths, from the narrowest. With none, the picture's own.
std::vector<Size> sizes_for(const PictureRows& picture, std::span<const std::uint32_t> widths,
                            const EncodeOptions& encoding) {
  require(picture.size.width != 0 && picture.size.height != 0, "the picture has no pixels");
  const Size largest = resized(picture.size, encoding.size, encoding.fit);
  if (widths.empty()) return {largest};
  // Rows that are shrunk already have had their proportions rounded.
  const Rectangle area =
      picture.change.area.value_or(Rectangle{0, 0, picture.size.width, picture.size.height});
  const auto height_for = [&](std::uint64_t width) {
    return static_cast<std::uint32_t>(
        std::max<std::uint64_t>((width * area.height + area.width / 2) / area.width, 1));
  };
  require(area.width != 0, "the area is empty");
  std::vector<Size> sizes;
  for (const std::uint32_t width : std::set(widths.begin(), widths.end())) {
    require(width != 0, "a width is zero");
    sizes.push_back(width < largest.width ? Size{width, height_for(width)} : largest);
    if (width >= largest.width) break;
  }
  return sizes;
}

/// Adds those that have not been said yet.
void add_new(std::vector<Warning> remarks, std::set<std::string>& said, std::vector<Warning>& to) {
  for (Warning& remark : remarks) {
    if (said.insert(remark.message).second) to.push_back(std::move(remark));
  }
}

/// Makes a file of each size. Without a sink they are in the results. The options have been through
/// with_shared_execution().
std::vector<Reencoded> reencode_rows(PictureRows picture, std::span<const Size> sizes, const Sink& sink,
                                     const ReencodeOptions& options, bool is_size_credible) {
  require(picture.read != nullptr, "the source of rows is empty");
  const Metadata& added = options.encoding.metadata;
  require(added == Metadata{.density = added.density, .comments = added.comments} &&
              options.encoding.attachments.empty(),
          "re-encoding can add only comments and a density to the input's contents");
  // A new profile is for the output already, and adapt() would drop it as unfit for the input.
  if (picture.profile) picture.contents.metadata.icc_profile.clear();

  MemoryBudget budget({.max_memory_bytes = options.encoding.max_memory_bytes});
  std::vector<Reencoded> results(sizes.size());
  std::vector<RowOutput> outputs(sizes.size(), {options.encoding, sink});
  std::set<std::string> said;
  for (std::size_t i = 0; i < sizes.size(); ++i) {
    Contents contents = i + 1 == sizes.size() ? std::exchange(picture.contents, {}) : picture.contents;
    Adapted adapted = adapt(std::move(contents), whole_change(picture, options, sizes[i]), Engine::active(),
                            options.decoding.cancellation);
    if (options.decoding.strict) require_no_loss(adapted);
    if (const std::optional<Rectangle>& area = picture.change.area;
        options.decoding.fill && area && area->width < sizes[i].width) {
      adapted.notes.push_back({.message = text("its ", spell(Size{area->width, area->height}),
                                               " pixels are enlarged to fill the box"),
                               .id = "enlarged"});
    }
    Reencoded& result = results[i] = {{}, sizes[i].width, sizes[i].height};
    add_new(std::move(adapted.losses), said, result.warnings);
    add_new(std::move(adapted.notes), said, result.notes);

    EncodeOptions& encoding = outputs[i].encoding;
    encoding.metadata = std::move(adapted.contents.metadata);
    if (picture.profile) encoding.metadata.icc_profile = *picture.profile;
    std::ranges::copy(added.comments, std::back_inserter(encoding.metadata.comments));
    encoding.attachments = std::move(adapted.contents.attachments);
    if (sizes[i] != resized(picture.size, encoding.size, encoding.fit)) {
      encoding.size = sizes[i];
      encoding.fit.reset();
    }
    encoding.max_memory_bytes /= sizes.size();  // The encoders work side by side.
    if (sink) continue;
    outputs[i].sink = [&budget, &result](Bytes bytes) {
      budget.claim(bytes.size(), "the output");
      append(result.file, bytes);
    };
  }
  if (!outputs.empty()) move_rows(picture, outputs, options, is_size_credible);
  return results;
}

std::vector<Reencoded> reencode_file(Bytes file, std::span<const std::uint32_t> widths,
                                     const ReencodeOptions& options) {
  ThreadPool own_pool(threads_of(options));
  ReencodeOptions settled = with_shared_execution(options, own_pool);
  DecodeOptions& decoding = settled.decoding;
  Contents contents = read_contents(file, decoding.limits);
  if ((decoding.orient || decoding.flip != Flip::none) && !decoding.orientation)
    decoding.orientation = metadata::orientation_of(contents.metadata);
  decoding.fit = fit_for_widths(widths, decoding.fit);
  Reader reader(file, decoding);
  const Header& header = reader.header();
  PictureRows picture{{header.width, header.height},
                      format_to_reencode(header.colour_space, options),
                      [&](const MutableImageView& rows) { reader.read_rows(rows); },
                      std::move(contents),
                      geometry_of(header, decoding)};
  picture.change.from = header.colour_space;

  const std::vector<Size> sizes = sizes_for(picture, widths, options.encoding);
  std::vector<Reencoded> results = reencode_rows(std::move(picture), sizes, {}, settled, true);
  Reencoded& first = results.front();
  if (header.precision > 8) {
    first.notes.push_back(
        {.message = text("the ", header.precision, "-bit samples are rounded to 8 bits"), .id = "rounded"});
  }
  first.warnings.insert(first.warnings.begin(), reader.warnings().begin(), reader.warnings().end());
  return results;
}

}  // namespace
}  // namespace codec

Reencoded reencode(Bytes file, const ReencodeOptions& options) {
  return std::move(codec::reencode_file(file, {}, options).front());
}

std::vector<Reencoded> reencode_widths(Bytes file, std::span<const std::uint32_t> widths,
                                       const ReencodeOptions& options) {
  codec::require(!widths.empty(), "there are no widths");
  codec::require(!options.decoding.size && !options.encoding.size,
                 "there can be widths or a size, but not both");
  codec::require(options.decoding.filter == Resampling::lanczos,
                 "widths are made only with the Lanczos filter");
  return codec::reencode_file(file, widths, options);
}

Reencoded reencode(PictureRows picture, const Sink& sink, const ReencodeOptions& options) {
  codec::require(sink != nullptr, "the sink is empty");
  ThreadPool own_pool(codec::threads_of(options));
  const std::vector<Size> sizes = codec::sizes_for(picture, {}, options.encoding);
  return std::move(codec::reencode_rows(std::move(picture), sizes, sink,
                                        codec::with_shared_execution(options, own_pool), false)
                       .front());
}

std::vector<Reencoded> reencode_widths(PictureRows picture, std::span<const std::uint32_t> widths,
                                       const ReencodeOptions& options,
                                       const std::function<bool(Size)>& is_wanted) {
  ThreadPool own_pool(codec::threads_of(options));
  std::vector<Size> sizes;
  for (const Size size : codec::sizes_for(picture, widths, options.encoding)) {
    if (!is_wanted || is_wanted(size)) sizes.push_back(size);
  }
  return codec::reencode_rows(std::move(picture), sizes, {}, codec::with_shared_execution(options, own_pool),
                              false);
}

std::optional<Size> fit_for_widths(std::span<const std::uint32_t> widths, std::optional<Size> fit) {
  if (widths.empty()) return fit;
  const std::uint64_t widest = std::ranges::max(widths);
  codec::require(std::ranges::min(widths) != 0, "a width is zero");
  // Two filters in turn soften a picture, unless the second is much the coarser.
  const auto is_near = [widest](std::uint64_t width) { return width != widest && 3 * width > 2 * widest; };
  Size box = fit.value_or(Size{UINT32_MAX, UINT32_MAX});
  box.width = static_cast<std::uint32_t>(
      std::min<std::uint64_t>(box.width, std::ranges::any_of(widths, is_near) ? 2 * widest : widest));
  return box;
}

}  // namespace jfif
