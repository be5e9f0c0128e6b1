#include "compress/writing.hpp"

#include "compress/compressor.hpp"
#include "compress/parameters.hpp"
#include "compress/scan_script.hpp"
#include "compress/segment_writer.hpp"
#include "compress/whole_picture.hpp"
#include "lifetime.hpp"
#include "markers.hpp"
#include "tables.hpp"

namespace jfif::libjpeg {
namespace {

void choose_pixels(Compress& info) {
  Compressor::Picture& picture = info.state->picture;
  const Space from = info.in_color_space;
  const Space to = info.jpeg_color_space;
  const int count = info.input_components;
  require(channels_in(from, count) == count, JERR_BAD_IN_COLORSPACE);
  require(to > Space::ycck || channels_in(to, info.num_components) == info.num_components,
          JERR_BAD_J_COLORSPACE);
  const std::optional<PixelFormat> rgb = rgb_format_of(from);
  picture.format = rgb.value_or(plain_format_of(count));
  picture.converts = to == Space::ycck
                         ? from == Space::cmyk
                         : (to == Space::ycbcr && rgb) || (to == Space::gray && (rgb || from == Space::gray));
  require(picture.converts || (to == Space::rgb && rgb) || (to == Space::gray && from == Space::ycbcr) ||
              (to == from && count == info.num_components),
          JERR_CONVERSION_NOTIMPL);
  require_whole_samples(info);
  picture.smoothing = std::clamp(info.smoothing_factor, 0, 100);
}

void start_library(Compress& info) {
  const Size size = info.state->picture.size;
  std::vector<ScanPlan> plans = plan_scans(info, size);
  std::array<QuantizationSteps, most_in_scan> steps{};
  for (const ComponentInfo& each : components_of(info))
    steps[count_of(each.component_index)] =
        defined_table(info.quant_tbl_ptrs, each.quant_tbl_no, JERR_NO_QUANT_TABLE).quantval;
  info.state->codec.start(info.progressive_mode != 0 ? sof2 : sof1, frame_header_of(info, size),
                          std::span(steps).first(count_of(info.num_components)), std::move(plans));
}

/// Up to the point where the client may write its own segments.
void start_file(Compress& info, Size size, Stage stage) {
  info.state->picture = {};
  info.state->picture.size = size;
  info.err->reset_error_mgr(&info);
  info.dest->init_destination(&info);
  require(size.width != 0 && size.height != 0 && info.num_components > 0 && info.input_components > 0,
          JERR_EMPTY_IMAGE);
  require(std::max(size.width, size.height) <= max_side, JERR_IMAGE_TOO_BIG, max_side);
  require(info.arith_code == 0 && info.data_precision != 12, JERR_NOT_COMPILED);
  require(info.data_precision == 8, JERR_BAD_PRECISION, info.data_precision);
  lay_out_frame(info, size, 8);
  check_script(info);
  if (stage == Stage::writing_rows) choose_pixels(info);
  start_library(info);
  if (stage != Stage::writing_blocks && (info.optimize_coding != 0 || info.num_scans > 1))
    require_memory(info, coefficient_bytes_of(info, 8));
  info.mem->realize_virt_arrays(&info);
  write_file_header(info);
  if (info.progress != nullptr) {
    info.progress->completed_passes = 0;
    info.progress->total_passes = 1;
  }
  info.next_scanline = 0;
  info.global_state = stage;
}

void report_progress(Compress& info) {
  if (info.progress == nullptr) return;
  info.progress->pass_counter = static_cast<long>(info.next_scanline);
  info.progress->pass_limit = static_cast<long>(info.state->picture.size.height);
  info.progress->progress_monitor(&info);
}

/// As many of the rows as lie evenly spaced.
ImageView view_of(const Byte* const* rows, unsigned count, unsigned width, PixelFormat format) {
  const auto size = static_cast<std::ptrdiff_t>(width * bytes_per_pixel(format));
  const auto stride_at = [&](unsigned y) {
    return static_cast<std::ptrdiff_t>(reinterpret_cast<std::uintptr_t>(rows[y]) -
                                       reinterpret_cast<std::uintptr_t>(rows[y - 1]));
  };
  // Rows from separate allocations can be evenly spaced by chance, and it does no harm.
  if (count == 1 || std::abs(stride_at(1)) < size || std::abs(stride_at(1)) > size + (1 << 20))
    return {rows[0], width, 1, size, format};
  unsigned height = 2;
  while (height < count && stride_at(height) == stride_at(1)) ++height;
  return {rows[0], width, height, stride_at(1), format};
}

void finish_whole_picture(Compress& info) {
  Compressor::Picture& picture = info.state->picture;
  const auto view = [&] {
    return ImageView{picture.rows.data(), picture.size.width, picture.size.height,
                     static_cast<std::ptrdiff_t>(picture.size.width * bytes_per_pixel(picture.format)),
                     picture.format};
  };
  if (picture.smoothing != 0) picture.rows = smoothed(view(), picture.smoothing);
  if (!picture.tuning) return info.state->codec.write_rows(view(), picture.converts);
  info.state->has_sent_other_tables = true;
  picture.segments = tuned_frame(view(), *picture.tuning);
}

/// Gives the library some of the rows.
void take_rows(Compress& info, const Byte* const* rows, unsigned count) {
  Compressor::Picture& picture = info.state->picture;
  const unsigned width = picture.size.width;
  const bool holds_all = picture.tuning || picture.smoothing != 0;
  if (!holds_all) picture.rows.clear();
  const bool has_two_channels = info.input_components == 2;
  // What is coded at once waits in memory for the destination.
  constexpr unsigned most_rows = 64;
  ImageView view =
      view_of(rows, holds_all || has_two_channels ? 1 : std::min(count, most_rows), width, picture.format);
  if (has_two_channels) {
    for (std::size_t x = 0; x < width; ++x)
      picture.rows.insert(picture.rows.end(), {rows[0][2 * x], rows[0][2 * x + 1], 0});
    view.data = picture.rows.data();
  } else if (holds_all) {
    picture.rows.reserve(view.row(0).size() * picture.size.height);
    picture.rows.insert(picture.rows.end(), view.row(0).begin(), view.row(0).end());
  }
  if (!holds_all) info.state->codec.write_rows(view, picture.converts);
  picture.rows_taken += view.height;
  if (holds_all && picture.rows_taken == picture.size.height) finish_whole_picture(info);
}

/// The client's planes have one iMCU row, of which this is one of the library's MCU rows.
void take_planes(Compress& info, const SampleRows* planes, unsigned mcu_row) {
  std::vector<Byte>& copies = info.state->picture.rows;
  std::size_t size = 0;
  for (const ComponentInfo& each : components_of(info))
    size += std::size_t{64} * each.width_in_blocks * count_of(each.v_samp_factor);
  copies.resize(size);
  std::array<ImageView, most_in_scan> views;
  Byte* next = copies.data();
  for (std::size_t c = 0; c < count_of(info.num_components); ++c) {
    const ComponentInfo& component = info.comp_info[c];
    const unsigned blocks_down = count_of(component.v_samp_factor) / mcu_rows_in_imcu_row(info);
    const unsigned width = 8 * component.width_in_blocks;
    const unsigned height = 8 * std::min(blocks_down, component.height_in_blocks - mcu_row * blocks_down);
    const Byte* const* rows = planes[c] + 8 * (mcu_row % mcu_rows_in_imcu_row(info));
    views[c] = view_of(rows, height, width, PixelFormat::gray);
    if (views[c].height == height) continue;
    views[c] = {next, width, height, static_cast<std::ptrdiff_t>(width), PixelFormat::gray};
    for (const Byte* row : std::span(rows, height)) next = std::copy_n(row, width, next);
  }
  info.state->codec.write_planes(std::span(views).first(count_of(info.num_components)));
}

void take_blocks(Compress& info) {
  Compressor::Picture& picture = info.state->picture;
  std::array<BlockRows, most_in_scan> components;
  for (std::size_t c = 0; c < count_of(info.num_components); ++c) {
    picture.block_rows[c].clear();
    for (unsigned y = 0; y < info.comp_info[c].height_in_blocks; ++y) {
      std::int16_t** const row = info.mem->access_virt_barray(&info, picture.arrays[c], y, 1, 0);
      require(row != nullptr, JERR_BAD_VIRTUAL_ACCESS);
      picture.block_rows[c].push_back(*row);
    }
    components[c] = picture.block_rows[c];
  }
  report_progress(info);
  info.state->codec.write_blocks(std::span(components).first(count_of(info.num_components)));
}

/// Returns whether the picture has rows left.
bool announce_writing(Compress& info, Stage stage) {
  require_stage(info, stage);
  if (info.next_scanline >= info.state->picture.size.height) {
    warn(info, JWRN_TOO_MUCH_DATA);
    return false;
  }
  report_progress(info);
  return true;
}

}  // namespace

void start_compress(Compress& info, Boolean writes_all_tables) {
  require_stage(info, Stage::compress_start);
  if (writes_all_tables != 0 || info.state->has_sent_other_tables) suppress_tables(info, 0);
  set_file_size(info);
  start_file(info, {info.image_width, info.image_height},
             info.raw_data_in != 0 ? Stage::writing_planes : Stage::writing_rows);
  if (writes_all_tables != 0 && info.raw_data_in == 0) info.state->picture.tuning = tuning_for(info);
}

// Finishing cannot suspend, so the last row counts as taken only when all data has been delivered. The client
// offers it until then.
unsigned write_scanlines(Compress& info, SampleRows rows, unsigned count) {
  if (!announce_writing(info, Stage::writing_rows)) return 0;
  const Compressor::Picture& picture = info.state->picture;
  const unsigned first = info.next_scanline;
  const unsigned end = first + std::min(count, picture.size.height - first);
  while (deliver(info)) {
    info.next_scanline = std::min(picture.rows_taken, end);
    if (info.next_scanline == end) break;
    take_rows(info, rows + (info.next_scanline - first), end - info.next_scanline);
    info.next_scanline = std::min(picture.rows_taken, picture.size.height - 1);
  }
  return info.next_scanline - first;
}

unsigned write_raw_data(Compress& info, SampleRows* planes, unsigned count) {
  if (!announce_writing(info, Stage::writing_planes)) return 0;
  Compressor::Picture& picture = info.state->picture;
  const unsigned height = 8 * count_of(info.max_v_samp_factor);
  require(count >= height, JERR_BUFFER_SIZE);
  if (picture.rows_taken == info.next_scanline) {
    const unsigned first = picture.rows_taken / height * mcu_rows_in_imcu_row(info);
    const unsigned end = std::min(first + mcu_rows_in_imcu_row(info), mcu_rows_of(info, picture.size.height));
    for (unsigned row = first; row < end; ++row) take_planes(info, planes, row);
    picture.rows_taken += height;
  }
  if (!deliver(info)) return 0;
  info.next_scanline = picture.rows_taken;
  return height;
}

void write_coefficients(Compress& info, VirtualArray** arrays) {
  require_stage(info, Stage::compress_start);
  suppress_tables(info, 0);
  info.input_components = 1;
#if JFIF_LIBJPEG_ABI == 80
  start_file(info, {info.jpeg_width, info.jpeg_height}, Stage::writing_blocks);
#else
  start_file(info, {info.image_width, info.image_height}, Stage::writing_blocks);
#endif
  info.state->picture.arrays = arrays;
}

void finish_compress(Compress& info) {
  require_stage(info, Stage::writing_rows, Stage::writing_planes, Stage::writing_blocks);
  if (info.global_state == Stage::writing_blocks) {
    take_blocks(info);
    require(deliver(info), JERR_CANT_SUSPEND);
  } else {
    require(info.next_scanline >= info.state->picture.size.height, JERR_TOO_LITTLE_DATA);
  }
  write_now(info, std::array<Byte, 2>{0xFF, eoi});
  info.dest->term_destination(&info);
  abandon(info);
}

void set_file_size([[maybe_unused]] Compress& info) {
#if JFIF_LIBJPEG_ABI == 80
  info.jpeg_width = info.image_width;
  info.jpeg_height = info.image_height;
  info.min_scaled_size.fill(8);
#endif
}

}  // namespace jfif::libjpeg
