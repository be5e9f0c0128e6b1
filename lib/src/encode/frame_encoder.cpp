// The stages of encoding, for callers who write the segments themselves.
#include "context/arguments.hpp"
#include "context/scan_plans.hpp"
#include "dsp/any_planes.hpp"
#include "dsp/planes_to_blocks.hpp"
#include "dsp/upcoming.hpp"
#include "encode/planned_scans.hpp"
#include "encode/row_gatherer.hpp"

namespace jfif {
namespace codec {
namespace {

/// A frame on its way from pixels or planes to blocks.
struct StartedFrame {
  StartedFrame(std::uint8_t marker, const FrameHeader& header, std::span<const ZigzagSteps> steps,
               std::vector<ScanPlan> plans, LastCodes& codes, Context& context)
      : frame(checked_frame(marker, header)),
        planes(frame, *context.engine.dsp),
        blocks(frame, steps, planes, *context.engine.dsp, context.workspace),
        scans(frame, marker, std::move(plans), codes, context),
        rows_left(frame.height) {}

  /// Codes so many rows of what `planes` has been shown.
  void code(std::uint32_t rows) {
    const std::size_t across = frame.mcus_across;
    scans.write(blocks,
                {next_row / frame.mcu_height() * across, ceil_div(rows, frame.mcu_height()) * across});
    next_row += rows;
  }

  const Frame frame;
  dsp::AnyPlanes planes;
  dsp::PlanesToBlocks blocks;
  PlannedScans scans;
  std::optional<RowGatherer> gatherer;
  dsp::RowTrail trail;
  PixelFormat format{};
  bool converts = false;
  std::uint32_t rows_left;
  std::uint32_t next_row = 0;
};

}  // namespace
}  // namespace codec

struct FrameEncoder::State {
  codec::StartedFrame& started() {
    codec::require(frame.has_value(), "no frame has been started");
    return *frame;
  }

  codec::Context context;
  codec::LastCodes codes;
  std::optional<codec::StartedFrame> frame;
};

FrameEncoder::FrameEncoder() : state_(std::make_unique<State>()) {}
FrameEncoder::FrameEncoder(FrameEncoder&&) noexcept = default;
FrameEncoder& FrameEncoder::operator=(FrameEncoder&&) noexcept = default;
FrameEncoder::~FrameEncoder() = default;

void FrameEncoder::start(std::uint8_t marker, const FrameHeader& header,
                         std::span<const QuantizationSteps> steps, std::vector<ScanPlan> scans) {
  stop();
  codec::require(marker <= marker::sof2 && header.precision == 8,
                 "only 8-bit Huffman-coded DCT frames are written");
  codec::require(steps.size() == header.components.size() && steps.size() <= max_components,
                 "there must be a quantization table for each of 1 to 4 components");
  std::array<ZigzagSteps, max_components> zigzag;
  for (std::size_t c = 0; c < steps.size(); ++c) {
    zigzag[c] = to_zigzag(steps[c]);
    // Only samples need them, and none of those has a coefficient as large.
    for (std::uint16_t& step : zigzag[c]) step = std::clamp<std::uint16_t>(step, 1, INT16_MAX);
  }
  state_->context.workspace.begin({}, std::uint64_t{header.width} * header.height);
  state_->frame.emplace(marker, header, std::span(zigzag).first(steps.size()), std::move(scans),
                        state_->codes, state_->context);
}

void FrameEncoder::stop() noexcept {
  state_->frame.reset();
}

void FrameEncoder::write_rows(const ImageView& rows, bool converts) {
  codec::StartedFrame& started = state_->started();
  const Frame& frame = started.frame;
  codec::require_valid(rows);
  if (!started.gatherer) {
    const std::size_t count = frame.components.size();
    const std::size_t channels = channels_of(rows.format);
    codec::require(started.rows_left == frame.height, "the frame has had planes or blocks");
    codec::require(count == channels || (count < channels && (!converts || (count == 1 && channels == 3))),
                   "the pixels do not suit the frame's components");
    codec::require(started.planes.can_take_pixels(), "a sample must cover a whole number of pixels");
    started.format = rows.format;
    started.converts = converts;
    started.gatherer.emplace(Size{frame.width, frame.height}, rows.format, frame.mcu_height(),
                             [&started](const ImageView& band) {
                               started.planes.show(band, started.next_row, started.converts);
                               started.code(band.height);
                             });
  }
  codec::require(rows.width == frame.width && rows.format == started.format && converts == started.converts,
                 "the rows' width or format is not the picture's");
  codec::require(rows.height <= started.rows_left, "there are more rows than the picture has left");
  const ImageView all = started.trail.extended(rows, started.rows_left);
  started.planes.foresee(rows_of(all, rows.height, all.height - rows.height));
  started.rows_left -= rows.height;
  started.gatherer->write(rows);
  if (started.rows_left == 0) started.gatherer->flush();
}

void FrameEncoder::write_planes(std::span<const ImageView> planes) {
  codec::StartedFrame& started = state_->started();
  codec::require(!started.gatherer && started.rows_left != 0, "the frame has had rows, or is complete");
  const auto is_wide_enough = [](const ImageView& plane, const Component& component) {
    codec::require_valid(plane);
    return plane.format == PixelFormat::gray && plane.width >= component.width && plane.height != 0;
  };
  codec::require(std::ranges::equal(planes, started.frame.components, is_wide_enough),
                 "each component needs a gray picture of its width");
  const std::uint32_t count = std::min(started.frame.mcu_height(), started.rows_left);
  started.rows_left -= count;
  started.planes.show(planes);
  started.code(count);
}

void FrameEncoder::write_blocks(std::span<const BlockRows> components) {
  codec::StartedFrame& started = state_->started();
  codec::require(std::exchange(started.rows_left, 0) == started.frame.height,
                 "the frame has had rows, planes or blocks");
  codec::require_rows_of(started.frame, components, false);
  started.scans.write(components);
}

std::span<const ScanPlan> FrameEncoder::scans() const noexcept {
  return state_->frame ? state_->frame->scans.begun() : std::span<const ScanPlan>();
}

std::vector<std::uint8_t>& FrameEncoder::data(std::size_t scan) {
  codec::require(scan < scans().size(), "that scan has not begun");
  return state_->frame->scans.data(scan);
}

}  // namespace jfif
