#include "decompress/output.hpp"

#include "decompress/decompressor.hpp"
#include "decompress/headers.hpp"
#include "decompress/input.hpp"
#include "geometry.hpp"
#include "lifetime.hpp"
#include "memory.hpp"

namespace jfif::libjpeg {
namespace {

/// For clients that convert colours themselves: -256 to 639, clipped.
constexpr std::array<Byte, 896> clipped_samples = [] {
  std::array<Byte, 896> samples{};
  for (int value = -256; Byte & sample : samples) sample = static_cast<Byte>(std::clamp(value++, 0, 255));
  return samples;
}();

unsigned imcu_height(const Decompress& info) {
  return count_of(info.max_v_samp_factor * info.min_scaled_size[0]);
}

/// Takes the client's choices. Those that it changes later have no effect, which some count on.
void choose_output(Decompress& info) {
  Decompressor::Picture& picture = info.state->picture;
  take_frame_header(info);
  set_output_size(info);
  require(info.quantize_colors == 0, JERR_NOT_COMPILED);
  if (info.raw_data_out != 0) {
    picture.pixels = {unconverted_space_of(info.num_components)};
  } else {
    picture.pixels = PixelPlan::of(info);
    if (picture.pixels.stored == ColourSpace::ycbcr && picture.pixels.format == PixelFormat::gray)
      info.comp_info[1].component_needed = info.comp_info[2].component_needed = 0;
    require_whole_samples(info);
  }
  picture.output = {.colour_space = picture.pixels.stored,
                    .eighths = is_lossless(info) ? 8 : count_of(info.min_scaled_size[0]),
                    .interpolates = info.do_fancy_upsampling != 0 && info.raw_data_out == 0,
                    .width = info.output_width};
  require(!is_deep(info) || (picture.output.eighths == 8 && info.raw_data_out == 0 &&
                             info.out_color_space != Space::rgb565),
          JERR_NOT_COMPILED);

  if (picture.has_multiple_scans || info.buffered_image != 0)
    require_memory(info, coefficient_bytes_of(info, unit_of(info)));
  info.sample_range_limit = &clipped_samples[256];
  info.mem->realize_virt_arrays(&info);
}

void begin_pass(Decompress& info) {
  Decompressor::Picture& picture = info.state->picture;
  picture.output.smooths_blocks = info.do_block_smoothing != 0;
  picture.has_begun_output = false;
  picture.mcu_rows_given = 0;
  info.output_scanline = info.output_iMCU_row = 0;
  if (info.progress != nullptr) {
    info.progress->completed_passes = picture.passes_done;
    info.progress->total_passes =
        picture.passes_done + (info.buffered_image != 0 && !picture.is_at_end ? 2 : 1);
  }
  info.global_state = info.raw_data_out != 0 ? Stage::reading_planes : Stage::reading_rows;
}

/// Returns whether the picture has rows left.
bool announce_rows(Decompress& info) {
  if (info.output_scanline >= info.output_height) {
    warn(info, JWRN_TOO_MUCH_DATA);
    return false;
  }
  if (info.progress != nullptr) {
    info.progress->pass_counter = static_cast<long>(info.output_scanline);
    info.progress->pass_limit = static_cast<long>(info.output_height);
    info.progress->progress_monitor(&info);
  }
  return true;
}

/// Reads on until the scan that is being shown has passed so many iMCU rows. Returns false if the source
/// suspends.
bool wait_for_input(Decompress& info, unsigned rows) {
  const Decompressor::Picture& picture = info.state->picture;
  while (!picture.is_at_end && (info.input_scan_number < info.output_scan_number ||
                                (info.input_scan_number == info.output_scan_number && picture.is_in_scan &&
                                 info.input_iMCU_row < rows))) {
    if (consume_input(info) == Reached::suspension) return false;
  }
  return true;
}

/// Gets the library ready to give the row `y`, unless the source suspends.
bool prepare_row(Decompress& info, unsigned y) {
  Decompressor::Picture& picture = info.state->picture;
  FrameDecoder& codec = info.state->codec;
  if (!picture.has_begun_output) {
    if (is_deep(info) && !wait_for_input(info, UINT32_MAX)) return false;
    if (codec.is_streamed() && !picture.feeder.has_begun()) feed_scan(info);
    for (std::size_t c = 0; c < count_of(std::min(info.num_components, most_in_scan)); ++c) {
      const StepTable* table = info.comp_info[c].quant_table;
      picture.output.steps[c] = table != nullptr ? table->quantval : QuantizationSteps{};
    }
    codec.begin_output(picture.output);
    picture.has_begun_output = true;
  }
  if (codec.is_streamed() || !picture.is_in_scan)
    return codec.is_streamed() || wait_for_input(info, UINT32_MAX);
  // Upsampling looks one row of samples ahead, and smoothing two of blocks.
  const unsigned smoothing =
      info.progressive_mode != 0 && picture.output.smooths_blocks && info.Ss == 0 ? 2 : 0;
  return wait_for_input(
      info, (y + (picture.output.interpolates ? count_of(info.max_v_samp_factor) : 0)) / imcu_height(info) +
                1 + smoothing);
}

/// Runs `step` until it has the bytes to succeed, unless the source suspends.
template <class Step>
bool with_input(Decompress& info, Step step) {
  while (!step()) {
    if (!feed_scan(info)) return false;
  }
  return true;
}

void count_rows(Decompress& info, unsigned count) {
  const unsigned rows = divide_up(info.output_scanline + count, imcu_height(info));
  if (std::exchange(info.output_iMCU_row, rows) != rows && info.state->codec.is_streamed()) {
    info.input_iMCU_row = rows;
    tell_faults(info, std::min(rows * mcu_rows_in_imcu_row(info), mcu_rows_of(info, info.image_height)));
  }
  info.output_scanline += count;
}

template <class Sample>
bool read_row(Decompress& info, Sample* row) {
  Decompressor::Picture& picture = info.state->picture;
  FrameDecoder& codec = info.state->codec;
  const PixelPlan& plan = picture.pixels;
  const unsigned y = info.output_scanline;
  if (!prepare_row(info, y)) return false;
  if (is_deep(info)) {
    plan.interleave(codec.read_row16(y, plan.format), picture.output.x, picture.output.width,
                    static_cast<Sample>((1 << info.data_precision) - 1), row);
  } else if constexpr (sizeof(Sample) == 1) {
    const bool packs = plan.packing != PixelPlan::Packing::none;
    const std::size_t size = picture.output.width * bytes_per_pixel(plan.format);
    if (packs) picture.row.resize(size);
    const MutableImageView view{packs ? picture.row.data() : row, picture.output.width, 1,
                                static_cast<std::ptrdiff_t>(size), plan.format};
    if (!with_input(info, [&] { return codec.read_rows(view) != 0; })) return false;
    if (packs) plan.pack(picture.row, y, row);
  }
  return true;
}

/// Of one of the library's MCU rows, as far as its blocks have samples.
void copy_planes(const Decompress& info, std::span<const ImageView> planes, unsigned mcu_row,
                 SampleRows* to) {
  for (std::size_t c = 0; c < planes.size(); ++c) {
    const ComponentInfo& component = info.comp_info[c];
    if (component.component_needed == 0) continue;
    const ImageView& plane = planes[c];
    const auto side = count_of(component.scaled_size[0]);
    const unsigned height =
        std::min(plane.height, component.height_in_blocks * side - mcu_row * plane.height);
    Byte* const* rows = to[c] + mcu_row % mcu_rows_in_imcu_row(info) * plane.height;
    for (unsigned y = 0; y < height; ++y)
      std::copy_n(plane.row(y).data(), std::min(plane.width, component.width_in_blocks * side), rows[y]);
  }
}

bool is_in_pass(const Decompress& info) {
  return info.global_state == Stage::reading_rows || info.global_state == Stage::reading_planes;
}

}  // namespace

Boolean start_decompress(Decompress& info) {
  require_stage(info, Stage::ready, Stage::preloading);
  Decompressor::Picture& picture = info.state->picture;
  if (info.global_state == Stage::ready) {
    choose_output(info);
    begin_frame(info, info.buffered_image != 0);
    info.output_scanline = 0;
    info.global_state = info.buffered_image != 0 ? Stage::between_outputs : Stage::preloading;
    if (info.buffered_image != 0) return 1;
    if (picture.has_multiple_scans) {
      expect_scans(info, 2);
      ++picture.passes_done;
    }
  }
  if (picture.has_multiple_scans && !read_all_scans(info)) return 0;
  info.output_scan_number = info.input_scan_number;
  begin_pass(info);
  return 1;
}

Boolean finish_decompress(Decompress& info) {
  if (is_in_pass(info) && info.buffered_image == 0) {
    require(info.output_scanline >= info.output_height, JERR_TOO_LITTLE_DATA);
  } else {
    require_stage(info, Stage::between_outputs, Stage::stopping);
  }
  info.global_state = Stage::stopping;
  while (!info.state->picture.is_at_end) {
    if (consume_input(info) == Reached::suspension) return 0;
  }
  info.src->term_source(&info);
  abandon(info);
  // Clients may still ask.
  info.state->picture.is_at_end = true;
  return 1;
}

Boolean start_output(Decompress& info, int scan) {
  require_stage(info, Stage::between_outputs);
  info.output_scan_number =
      std::clamp(scan, 1, info.state->picture.is_at_end ? std::max(info.input_scan_number, 1) : INT32_MAX);
  begin_pass(info);
  return 1;
}

Boolean finish_output(Decompress& info) {
  if (is_in_pass(info) && info.buffered_image != 0) {
    ++info.state->picture.passes_done;
    info.global_state = Stage::ending_output;
  }
  require_stage(info, Stage::ending_output);
  while (info.input_scan_number <= info.output_scan_number && !info.state->picture.is_at_end) {
    if (consume_input(info) == Reached::suspension) return 0;
  }
  info.global_state = Stage::between_outputs;
  return 1;
}

template <int Bits>
unsigned read_scanlines(Decompress& info, void** rows, unsigned most) {
  using Sample = std::conditional_t<Bits == 8, Byte, std::uint16_t>;
  require_stage(info, Stage::reading_rows);
  require(info.data_precision <= Bits && info.data_precision > Bits - 4, JERR_BAD_PRECISION,
          info.data_precision);
  if (!announce_rows(info)) return 0;
  // No more than libjpeg gives at once, as some clients have fewer rows than they say.
  const auto group = count_of(info.max_v_samp_factor);
  const unsigned count =
      most == 1
          ? 1
          : std::min({most, group - info.output_scanline % group, info.output_height - info.output_scanline});
  unsigned done = 0;
  for (; done < count && read_row(info, static_cast<Sample*>(rows[done])); ++done) count_rows(info, 1);
  return done;
}

template unsigned read_scanlines<8>(Decompress&, void**, unsigned);
template unsigned read_scanlines<12>(Decompress&, void**, unsigned);
template unsigned read_scanlines<16>(Decompress&, void**, unsigned);

unsigned skip_scanlines(Decompress& info, unsigned count) {
  require_stage(info, Stage::reading_rows);
  const unsigned first = info.output_scanline;
  if (count >= info.output_height - first) {
    // The rest of the file is then not read.
    info.state->picture.is_in_scan = false;
    info.state->picture.is_at_end = true;
    info.output_scanline = info.output_height;
  } else if (count != 0 && prepare_row(info, first + count - 1)) {
    with_input(info, [&] {
      const unsigned left = first + count - info.output_scanline;
      count_rows(info, is_deep(info) ? left : info.state->codec.skip_rows(left));
      return info.output_scanline == first + count;
    });
  }
  return info.output_scanline - first;
}

void crop_scanline(Decompress& info, unsigned* x, unsigned* width) {
  require_stage(info, Stage::reading_rows, Stage::between_outputs);
  Decompressor::Picture& picture = info.state->picture;
  require(info.output_scanline == 0 && !picture.has_begun_output, JERR_BAD_STATE, info.global_state);
  require(x != nullptr && width != nullptr, JERR_BAD_CROP_SPEC);
  require(*width != 0 && std::uint64_t{*x} + *width <= picture.output.width, JERR_WIDTH_OVERFLOW);
  if (*width == picture.output.width) return;
  const unsigned unit =
      count_of(info.min_scaled_size[0] * (info.num_components == 1 ? 1 : info.max_h_samp_factor));
  *width += *x % unit;
  *x -= *x % unit;
  picture.output.x = *x;
  picture.output.width = info.output_width = *width;
  for (ComponentInfo& each : components_of(info)) {
    each.downsampled_width =
        divide_up(std::uint64_t{*width} * count_of(each.h_samp_factor * each.scaled_size[0]),
                  count_of(info.max_h_samp_factor * info.min_scaled_size[0]));
  }
}

unsigned read_raw_data(Decompress& info, SampleRows* planes, unsigned most) {
  require_stage(info, Stage::reading_planes);
  if (!announce_rows(info)) return 0;
  const unsigned height = imcu_height(info);
  require(most >= height, JERR_BUFFER_SIZE);
  if (!prepare_row(info, info.output_scanline)) return 0;
  const unsigned end = std::min((info.output_scanline / height + 1) * mcu_rows_in_imcu_row(info),
                                mcu_rows_of(info, info.image_height));
  for (unsigned& row = info.state->picture.mcu_rows_given; row < end; ++row) {
    std::span<const ImageView> views;
    if (!with_input(info, [&] { return !(views = info.state->codec.read_planes()).empty(); })) return 0;
    copy_planes(info, views, row, planes);
  }
  count_rows(info, height);
  return height;
}

}  // namespace jfif::libjpeg
