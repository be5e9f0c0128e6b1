#include "decode/row_decoder.hpp"

#include "context/arguments.hpp"
#include "decode/plane_output.hpp"
#include "model/subsampling.hpp"

namespace jfif::codec {

RowDecoder::RowDecoder(Input input, const DecodeOptions& options, Context& context)
    : context_(context),
      options_(options),
      file_(std::move(input), Report::for_decoding(options), options.limits, context, options.tables) {}

Event RowDecoder::next(const MutableImageView& room) {
  if (!plan_ || rows_ == plan_->output().height) {
    const Event event = file_.next();
    if (event == Event::header) {
      plan_.emplace(Size{file_.frame().width, file_.frame().height}, file_.syntax().metadata().exif(),
                    options_);
    }
    return event;
  }
  if (file_.is_deep()) return next_deep(room);
  if (!layout_) {
    start_threads();
    file_.want(layout_.emplace(file_.frame(), plan_->scale, plan_->area, dsp::PlaneLayout::Use::pixels));
  }
  if (!output_) {
    if (!file_.streams_blocks()) {
      if (const Event event = file_.next(); event != Event::end) return event;
    }
    output_.emplace(file_, *layout_, *plan_, room.format, file_.budget(), context_);
  }
  const std::uint32_t count = output_->read(room);
  rows_ += count;
  return count != 0 ? Event::rows : Event::input_needed;
}

void RowDecoder::keep_all() {
  if (std::exchange(keeps_all_, true)) return;
  start_threads();
  file_.keep_all();
}

Event RowDecoder::next_deep(const MutableImageView& room) {
  keep_all();
  if (const Event event = file_.next(); event != Event::end) return event;
  if (!deep_output_) deep_output_ = std::make_unique<DeepOutput>(file_, *plan_, file_.budget(), context_);
  deep_output_->read(room);
  rows_ += room.height;
  return Event::rows;
}

Header RowDecoder::header() const {
  const syntax::Interpreter& syntax = file_.syntax();
  const Frame& frame = file_.frame();
  Header header{.width = plan_->output().width,
                .height = plan_->output().height,
                .colour_space = syntax.colour_space(),
                .progressive = syntax.frame_state().is_progressive(),
                .orientation = syntax.metadata().orientation(),
                .metadata = syntax.metadata().metadata(),
                .stored_size = {frame.width, frame.height},
                .area = plan_->shown,
                .plane_sizes = plane_sizes(file_, *plan_),
                .subsampling = subsampling_of(frame),
                .precision = static_cast<int>(file_.precision()),
                .components = static_cast<int>(frame.components.size()),
                .arithmetic = syntax.frame_state().is_arithmetic(),
                .lossless = syntax.frame_state().is_lossless()};
  if (frame.components.size() == 4) header.cmyk_profile.swap(header.metadata.icc_profile);
  return header;
}

void RowDecoder::start_threads() {
  const std::uint64_t rows_read =
      std::uint64_t{plan_->area.y + plan_->area.height} * static_cast<unsigned>(plan_->scale);
  const std::uint64_t pixels_read = std::min(rows_read * file_.frame().width, file_.frame().pixels());
  context_.workspace.begin(Execution::of(options_),
                           std::max(pixels_read, std::uint64_t{plan_->across.count} * plan_->down.count));
}

void RowDecoder::require_format(PixelFormat format) const {
  if (file_.syntax().colour_space() == ColourSpace::unknown) {
    throw Error(
        ErrorCode::unsupported,
        text("its ", file_.frame().components.size(),
             " components are no known colours, so they can be had only as planes or as 16-bit channels"),
        0, "unknown-colours");
  }
  require(format != PixelFormat::cmyk || file_.frame().components.size() == 4,
          "only a CMYK or YCCK file has CMYK pixels");
}

std::optional<PixelFormat> RowDecoder::format() const {
  const ColourSpace colours = file_.syntax().colour_space();
  if (colours == ColourSpace::unknown && !options_.format) return std::nullopt;
  const PixelFormat format = options_.format.value_or(natural_format(colours));
  require_valid(format);
  require_format(format);
  return format;
}

PixelFormat RowDecoder::claim_picture() {
  const PixelFormat format = this->format().value_or(PixelFormat::rgb);
  require_format(format);
  const auto [width, height] = plan_->output();
  file_.budget().claim(std::uint64_t{width} * height * bytes_per_pixel(format), "the pixels");
  return format;
}

void RowDecoder::draw_so_far(const MutableImageView& picture) {
  assert(!file_.streams_blocks() && file_.scans_read() != 0);
  MemoryBudget for_a_while = file_.budget();
  if (file_.is_deep()) return DeepOutput(file_, *plan_, for_a_while, context_).read(picture);
  PixelOutput(file_, *layout_, *plan_, picture.format, for_a_while, context_).read(picture);
}

void RowDecoder::read_planes(const MutablePlanes& planes) {
  require_planes(file_, *plan_);
  start_threads();
  codec::read_planes(file_, *plan_, planes, context_);
  file_.read_to_end();
}

}  // namespace jfif::codec
