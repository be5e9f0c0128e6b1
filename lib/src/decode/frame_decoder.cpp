// The stages of decoding, for callers who read the segments themselves.
#include "context/arguments.hpp"
#include "context/scan_plans.hpp"
#include "decode/fed_scans.hpp"
#include "dsp/block_smoother.hpp"
#include "dsp/deep/deep_channels.hpp"
#include "dsp/deep/deep_planes.hpp"
#include "dsp/planes_to_pixels.hpp"
#include "model/planes.hpp"

namespace jfif {
namespace codec {
namespace {

/// One pass from blocks to samples.
struct OutputPass {
  OutputPass(FedScans& scans, const FrameOutput& output, Context& context)
      : colour_space(output.colour_space),
        interpolates(output.interpolates),
        pending(scans.pending),
        earlier_pending(scans.earlier_pending) {
    const Frame& frame = scans.frame;
    const std::size_t count = frame.components.size();
    for (std::size_t c = 0; c < count; ++c) steps[c] = to_zigzag(output.steps[c]);
    require(output.eighths >= 1 && output.eighths <= 16 && (output.eighths == 8 || !scans.is_deep()),
            "the frame cannot have that scale");
    const bool has_black = colour_space == ColourSpace::cmyk || colour_space == ColourSpace::ycck;
    require(colour_space == ColourSpace::gray ||
                (colour_space < ColourSpace::unknown && count >= 2 && has_black == (count == 4) &&
                 (count != 2 || colour_space == ColourSpace::rgb)),
            "the number of components does not suit the colour space");
    if (scans.is_lossless) {
      require(scans.kept.has_value(), "no scan has begun");
      deep_planes = scans.kept->samples();
      interpolates = false;
      return;
    }
    BlockSource* source = &scans.blocks();
    if (output.smooths_blocks && scans.kept &&
        dsp::BlockSmoother::is_needed(std::span(steps).first(count), pending)) {
      source = &smoother.emplace(frame, scans.kept->blocks(), steps, pending);
      smoother->fall_back(scans.log.ran_out_at, earlier_pending);
    }
    if (scans.is_deep()) {
      MemoryBudget budget(without_limits);
      deep_planes = transformed = gray_planes(frame, scans.precision, budget);
      dsp::fill_deep_planes(transformed, frame, steps, scans.precision, *source, *context.engine.dsp,
                            context.workspace);
      return;
    }
    const Size size{ceil_div(frame.width * output.eighths, 8), ceil_div(frame.height * output.eighths, 8)};
    const Rectangle area{output.x, 0, output.width != 0 ? output.width : size.width, size.height};
    require_within(area, size);
    using Use = dsp::PlaneLayout::Use;
    dsp::PlaneLayout layout(frame, output.eighths, area, interpolates ? Use::pixels : Use::coarse_pixels);
    // So many wait for the next MCU row in libjpeg, which shows where a file stops.
    layout.context_rows *= frame.max_sampling.vertical;
    planes.emplace(frame, steps, layout, *source, *context.engine.dsp, context.workspace);
    pixels.emplace(*planes, colour_space, *context.engine.dsp, context.workspace);
  }

  void require_format(PixelFormat format) const {
    require(
        format != PixelFormat::cmyk || colour_space == ColourSpace::cmyk || colour_space == ColourSpace::ycck,
        "only a CMYK or YCCK frame has CMYK pixels");
  }

  ColourSpace colour_space;
  bool interpolates;
  std::array<ZigzagSteps, max_components> steps;
  std::array<PendingBits, max_components> pending;
  std::array<PendingBits, max_components> earlier_pending;
  std::optional<dsp::BlockSmoother> smoother;

  std::optional<dsp::BlocksToPlanes> planes;
  std::optional<dsp::PlanesToPixels> pixels;
  std::array<ImageView, max_components> views;

  std::vector<Image16> transformed;
  std::span<const Image16> deep_planes;
  std::optional<dsp::DeepChannels> channels;
  PixelFormat channels_format{};
};

}  // namespace
}  // namespace codec

struct FrameDecoder::State {
  /// What has become of a streamed scan's blocks.
  enum class Use : std::uint8_t { none, output, blocks, dropped };

  codec::FedScans& started() {
    codec::require(scans.has_value(), "no frame has been started");
    return *scans;
  }
  codec::OutputPass& pass_with(bool is_deep) {
    codec::require(output && output->planes.has_value() != is_deep && use != Use::dropped,
                   "no output of that kind is under way");
    return *output;
  }
  void claim_stream(Use allowed, Use wanted) {
    if (!started().is_streamed()) return;
    codec::require(use == Use::none || use == allowed, "a streamed scan gives its blocks only once");
    use = wanted;
  }

  codec::Context context;
  Input input;
  std::optional<codec::FedScans> scans;
  std::optional<codec::OutputPass> output;
  Use use = Use::none;
  std::size_t mcus_copied = 0;
};

FrameDecoder::FrameDecoder() : state_(std::make_unique<State>()) {}
FrameDecoder::FrameDecoder(FrameDecoder&&) noexcept = default;
FrameDecoder& FrameDecoder::operator=(FrameDecoder&&) noexcept = default;
FrameDecoder::~FrameDecoder() = default;

void FrameDecoder::start(std::uint8_t marker, const FrameHeader& header, bool keeps_scans) {
  stop();
  state_->scans.emplace(marker, header, keeps_scans, state_->input, state_->context);
}

void FrameDecoder::stop() noexcept {
  state_->output.reset();
  state_->scans.reset();
  state_->use = State::Use::none;
  state_->mcus_copied = 0;
}

void FrameDecoder::begin_scan(ScanPlan plan) {
  state_->started().begin(std::move(plan));
}

void FrameDecoder::feed(Bytes bytes) {
  state_->input.append(bytes);
}

bool FrameDecoder::read_scan() {
  if (is_streamed()) state_->use = State::Use::dropped;
  return state_->started().read();
}

bool FrameDecoder::is_streamed() const noexcept {
  return state_->scans && state_->scans->is_streamed();
}

std::uint32_t FrameDecoder::mcu_rows_read() const noexcept {
  return state_->scans ? state_->scans->mcu_rows_read() : 0;
}

std::vector<ScanFault> FrameDecoder::take_faults() noexcept {
  return state_->scans ? std::exchange(state_->scans->log.faults, {}) : std::vector<ScanFault>();
}

void FrameDecoder::begin_output(const FrameOutput& output) {
  state_->claim_stream(State::Use::none, State::Use::output);
  state_->output.emplace(*state_->scans, output, state_->context);
}

std::uint32_t FrameDecoder::read_rows(const MutableImageView& rows) {
  codec::OutputPass& pass = state_->pass_with(false);
  codec::require_valid(rows);
  pass.require_format(rows.format);
  codec::require(rows.width == pass.planes->layout().area.width && rows.height <= pass.planes->rows_left(),
                 "the destination has another width, or more rows than are left");
  return rows.height != 0 ? pass.pixels->read(rows, false) : 0;
}

std::uint32_t FrameDecoder::skip_rows(std::uint32_t count) {
  codec::OutputPass& pass = state_->pass_with(false);
  codec::require(count <= pass.planes->rows_left(), "there are fewer rows left");
  return pass.pixels->skip(count);
}

std::span<const ImageView> FrameDecoder::read_planes() {
  codec::OutputPass& pass = state_->pass_with(false);
  dsp::BlocksToPlanes& planes = *pass.planes;
  const std::uint32_t height = planes.layout().mcu.height;
  codec::require(!pass.interpolates && planes.rows_left() != 0 && planes.next_row() % height == 0,
                 "the output interpolates, or is not at the top of an MCU row");
  const std::uint32_t row = planes.next_row() / height;
  if (planes.pass(std::min(height, planes.rows_left()), dsp::BlocksToPlanes::Chroma::these_rows) == 0)
    return {};
  for (std::size_t c = 0; c < planes.layout().plane_count; ++c) pass.views[c] = planes.mcu_row(c, row);
  return std::span(pass.views).first(planes.layout().plane_count);
}

std::span<const std::uint16_t* const> FrameDecoder::read_row16(std::uint32_t y, PixelFormat format) {
  codec::OutputPass& pass = state_->pass_with(true);
  const codec::FedScans& scans = *state_->scans;
  pass.require_format(format);
  codec::require(y < scans.frame.height, "there is no such row");
  if (!pass.channels || format != pass.channels_format) {
    const std::size_t count = pass.deep_planes.size();
    pass.channels.emplace(dsp::DeepChannels::Source{scans.frame, pass.deep_planes,
                                                    count == 2 ? ColourSpace::unknown : pass.colour_space,
                                                    scans.precision, pass.interpolates},
                          count == 2 ? 2 : channels_of(format), state_->context.engine.dsp->isa);
    pass.channels_format = format;
  }
  return pass.channels->row(y);
}

bool FrameDecoder::read_blocks(std::span<const BlockRows> components) {
  if (is_streamed() && state_->mcus_copied == state_->scans->frame.mcu_count()) return true;
  state_->claim_stream(State::Use::blocks, State::Use::blocks);
  const Frame& frame = state_->scans->frame;
  codec::require_rows_of(frame, components, true);
  BlockSource& source = state_->scans->blocks();
  codec::Context& context = state_->context;
  std::size_t& first = state_->mcus_copied;
  if (!is_streamed()) first = 0;
  while (first != frame.mcu_count()) {
    const std::size_t end = std::min(source.prepare(first), frame.mcu_count());
    if (end == first) return false;
    dsp::for_each_stretch(
        frame, source, {first, end - first}, context.workspace,
        [&](const dsp::BlockStretch& stretch) {
          dsp::copy_natural(*context.engine.dsp, stretch,
                            components[stretch.component][stretch.y] + std::size_t{64} * stretch.x);
        },
        dsp::HiddenBlocks::included);
    first = end;
  }
  return true;
}

}  // namespace jfif
