#include <cstring>

#include "base/text.hpp"
#include "libjpeg/sessions.hpp"

namespace jfif::test {
namespace {

/// What a seed has chosen.
struct ReadingPlan {
  enum class Mode : std::uint8_t { rows, part, raw, scan_by_scan, coefficients };

  explicit ReadingPlan(std::uint32_t seed) : random(seed) {}

  bool one_in(unsigned count) { return random() % count == 0; }
  [[nodiscard]] bool is_exact() const { return eighths == 8; }

  std::mt19937 random;
  Mode mode = static_cast<Mode>(between(random, 0, 4));
  int longest_piece = std::array{1, 20, 700, 4096, 200'000}[random() % 5];
  bool suspends = one_in(2) && mode != Mode::part;
  unsigned eighths =
      one_in(3) && mode != Mode::coefficients ? static_cast<unsigned>(between(random, 1, 16)) : 8;
};

class ReadingSession : Client {
 public:
  ReadingSession(const Libjpeg& library, std::span<const std::uint8_t> file, std::uint32_t seed,
                 Escape escape)
      : Client(library, escape),
        plan_(seed),
        file_size_(file.size()),
        source_(*this, file, plan_.longest_piece, plan_.suspends, seed) {}

  Transcript run() {
    attempt([&] {
      read_header();
      if (is_too_large(file_size_)) return;
      plan_.mode == Mode::coefficients ? read_blocks() : read_picture();
      until_done([&] { return jpeg.finish_decompress(&in) != FALSE; });
      note(source_.position(), in.input_scan_number, in.global_state);
    });
    // It comes again after each suspension.
    if (plan_.suspends && std::erase(seen.warnings, JWRN_MUST_RESYNC) != 0)
      seen.warnings.push_back(JWRN_MUST_RESYNC);
    return seen;
  }

 private:
  using Mode = ReadingPlan::Mode;

  void until_done(auto step) {
    while (!step()) source_.offer_more();
  }

  void read_header() {
    for (const int marker : {JPEG_COM, JPEG_APP0, JPEG_APP0 + 1, JPEG_APP0 + 2, JPEG_APP0 + 14})
      jpeg.save_markers(&in, marker, std::array{0U, 5U, 0xFFFFU}[plan_.random() % 3]);
    until_done([&] { return jpeg.read_header(&in, TRUE) != JPEG_SUSPENDED; });
    note(source_.position(), in.image_width, in.image_height, in.jpeg_color_space, in.out_color_space,
         in.progressive_mode, in.arith_code, in.restart_interval, in.saw_JFIF_marker, in.JFIF_minor_version,
         in.density_unit, in.X_density, in.Y_density, in.saw_Adobe_marker, in.Adobe_transform,
         in.total_iMCU_rows, in.comps_in_scan, jpeg.has_multiple_scans(&in));
    note_components();
    for (jpeg_saved_marker_ptr saved = in.marker_list; saved != nullptr; saved = saved->next) {
      note(saved->marker, saved->original_length, saved->data_length);
      seen.facts.insert(seen.facts.end(), saved->data, saved->data + saved->data_length);
    }
    JOCTET* profile = nullptr;
    unsigned size = 0;
    note(jpeg.read_icc_profile(&in, &profile, &size));
    seen.facts.insert(seen.facts.end(), profile, profile + size);
    std::free(profile);
  }

  void note_components() {
    for (const jpeg_component_info& each : components()) {
      note(each.component_id, each.h_samp_factor, each.v_samp_factor, each.quant_tbl_no, each.width_in_blocks,
           each.height_in_blocks, each.DCT_scaled_size, each.downsampled_width, each.downsampled_height,
           each.component_needed);
    }
  }

  [[nodiscard]] std::span<const jpeg_component_info> components() const {
    return {in.comp_info, static_cast<std::size_t>(in.num_components)};
  }

  void read_picture() {
    // Packed pixels cannot be compared within a tolerance.
    const int last_space = plan_.is_exact() && plan_.mode != Mode::part ? JCS_RGB565 : JCS_EXT_ARGB;
    if (plan_.one_in(2))
      in.out_color_space = static_cast<J_COLOR_SPACE>(between(plan_.random, 0, last_space));
    if (plan_.one_in(8)) in.out_color_space = in.jpeg_color_space = JCS_UNKNOWN;
    if (plan_.one_in(2)) in.dither_mode = JDITHER_NONE;
    in.do_fancy_upsampling = plan_.one_in(3) ? FALSE : TRUE;
    in.do_block_smoothing = plan_.one_in(3) ? FALSE : TRUE;
    in.scale_num = plan_.eighths;
    in.scale_denom = 8;
    in.raw_data_out = plan_.mode == Mode::raw ? TRUE : FALSE;
    in.buffered_image = plan_.mode == Mode::scan_by_scan ? TRUE : FALSE;
    until_done([&] { return jpeg.start_decompress(&in) != FALSE; });
    note(in.output_width, in.output_height, in.output_components, in.rec_outbuf_height,
         in.min_DCT_scaled_size);
    note_components();
    if (plan_.mode == Mode::raw) return read_planes();
    if (plan_.mode == Mode::part) return read_part();
    if (plan_.mode == Mode::rows) return read_rows(in.output_height);
    read_scan_by_scan();
  }

  [[nodiscard]] std::size_t row_size() const {
    return std::size_t{in.output_width} *
           (in.out_color_space == JCS_RGB565 ? 2 : static_cast<std::size_t>(in.output_components));
  }

  void read_rows(JDIMENSION end) {
    // The pattern of dithering depends on how many rows are asked for.
    const std::size_t most =
        in.out_color_space == JCS_RGB565 || plan_.mode == Mode::part ? 1 : 1 + plan_.random() % 4;
    rows_.assign(most, File(row_size()));
    pointers_.clear();
    for (File& row : rows_) pointers_.push_back(row.data());
    while (in.output_scanline < end) {
      const JDIMENSION count = jpeg.read_scanlines(&in, pointers_.data(), static_cast<JDIMENSION>(most));
      if (count == 0) source_.offer_more();
      for (const File& row : std::span(rows_).first(count))
        seen.bytes.insert(seen.bytes.end(), row.begin(), row.end());
    }
  }

  // libjpeg-turbo takes a crop's sides for the picture's, and has faults in skipping. So it gives the sizes,
  // and the pixels are those that it has in the whole picture.
  void read_part() {
    const auto below = [&](JDIMENSION end) { return static_cast<JDIMENSION>(plan_.random() % end); };
    JDIMENSION x = below(in.output_width);
    JDIMENSION width = 1 + below(in.output_width - x);
    const JDIMENSION first = below(in.output_height);
    const JDIMENSION skipped = below(in.output_height - first);
    const bool is_ours = &jpeg == &Libjpeg::ours();
    if (is_ours) {
      jpeg.crop_scanline(&in, &x, &width);
    } else if (width != in.output_width) {
      const auto unit = static_cast<JDIMENSION>(in.min_DCT_scaled_size *
                                                (in.num_components == 1 ? 1 : in.max_h_samp_factor));
      width += x % unit;
      x -= x % unit;
    }
    note(x, width);
    read_rows(first);
    if (is_ours) {
      note(jpeg.skip_scanlines(&in, skipped));
    } else {
      read_rows(first + skipped);
      seen.bytes.resize(first * row_size());
      note(skipped);
    }
    read_rows(in.output_height);
    if (is_ours) return;
    const auto pixel = static_cast<std::size_t>(in.output_components);
    const std::size_t count = seen.bytes.size() / row_size();
    for (std::size_t y = 0; y < count; ++y)
      std::memmove(&seen.bytes[y * width * pixel], &seen.bytes[y * row_size() + x * pixel], width * pixel);
    seen.bytes.resize(count * width * pixel);
  }

  void read_scan_by_scan() {
    // Each picture is that of whole scans, so that how far a library has read ahead has no say.
    for (int passes = 0; jpeg.input_complete(&in) == FALSE; ++passes) {
      int reached = JPEG_SUSPENDED;
      long rows = 0;
      until_done([&] {
        while ((reached = jpeg.consume_input(&in)) == JPEG_ROW_COMPLETED) ++rows;
        return reached != JPEG_SUSPENDED;
      });
      note(reached, rows, in.input_scan_number);
      if (in.coef_bits != nullptr)
        note(in.coef_bits[0][0], in.coef_bits[0][5], in.coef_bits[in.num_components - 1][63]);
      if (reached == JPEG_REACHED_SOS || passes > 30 || (reached != JPEG_REACHED_EOI && !plan_.one_in(3)))
        continue;
      jpeg.start_output(&in, in.input_scan_number);
      read_rows(in.output_height);
      until_done([&] { return jpeg.finish_output(&in) != FALSE; });
    }
  }

  void read_planes() {
    rows_.clear();
    for (const jpeg_component_info& each : components()) {
      const auto side = static_cast<std::size_t>(each.DCT_scaled_size);
      // Its vector code writes whole vectors.
      const std::size_t padding = &jpeg == &Libjpeg::ours() ? 0 : 64;
      rows_.insert(rows_.end(), side * static_cast<std::size_t>(each.v_samp_factor),
                   File(side * each.width_in_blocks + padding));
    }
    pointers_.clear();
    for (File& row : rows_) pointers_.push_back(row.data());
    std::array<JSAMPARRAY, MAX_COMPONENTS> planes{pointers_.data()};
    for (std::size_t c = 1; c < components().size(); ++c)
      planes[c] = planes[c - 1] + in.comp_info[c - 1].DCT_scaled_size * in.comp_info[c - 1].v_samp_factor;
    while (in.output_scanline < in.output_height) {
      until_done([&] { return jpeg.read_raw_data(&in, planes.data(), 64) != 0; });
      for (const jpeg_component_info& each : components()) {
        const auto side = static_cast<std::size_t>(each.DCT_scaled_size);
        for (const JSAMPLE* row : std::span(planes[static_cast<std::size_t>(each.component_index)],
                                            side * static_cast<std::size_t>(each.v_samp_factor)))
          seen.bytes.insert(seen.bytes.end(), row, row + side * each.width_in_blocks);
      }
    }
  }

  void read_blocks() {
    jvirt_barray_ptr* arrays = nullptr;
    until_done([&] { return (arrays = jpeg.read_coefficients(&in)) != nullptr; });
    note_blocks(arrays, true);
  }

  ReadingPlan plan_;
  std::size_t file_size_;
  PieceSource source_;
  std::vector<File> rows_;
  std::vector<JSAMPROW> pointers_;
};

/// libjpeg-turbo reports these only where its reading ahead happens to see them.
std::vector<int> sure_warnings(std::vector<int> warnings) {
  std::erase_if(warnings,
                [](int code) { return code == JWRN_EXTRANEOUS_DATA || code == JWRN_HUFF_BAD_CODE; });
  // The source's own come when it is asked, which for us is earlier.
  std::ranges::sort(warnings);
  return warnings;
}

/// Whether a block is so far from any picture's that libjpeg-turbo's vector code may overflow on it. Its
/// samples then depend on the CPU.
bool has_wild_block(std::span<const std::uint8_t> file) {
  constexpr long least_overflowing_sum = 5900;
  const Transcript read = blocks_of(file);
  return read.error != 0 || read.largest_block_sum >= least_overflowing_sum;
}

std::string listed(const auto& numbers) {
  std::string words;
  for (const auto number : std::span(numbers).first(std::min<std::size_t>(numbers.size(), 12)))
    words += text(" ", number);
  return text(numbers.size(), ":", words);
}

}  // namespace

Transcript read_with(const Libjpeg& library, std::span<const std::uint8_t> file, std::uint32_t seed,
                     Escape escape) {
  return ReadingSession(library, file, seed, escape).run();
}

Transcript blocks_of(std::span<const std::uint8_t> file) {
  Client client(Libjpeg::stock());
  client.attempt([&] {
    client.jpeg.mem_src(&client.in, file.data(), file.size());
    if (client.jpeg.read_header(&client.in, FALSE) == JPEG_HEADER_TABLES_ONLY)
      client.jpeg.read_header(&client.in, TRUE);
    client.note_blocks(client.jpeg.read_coefficients(&client.in));
  });
  return client.seen;
}

std::string difference_between(const Transcript& stock, const Transcript& ours) {
  if (stock.error != ours.error) return text("the error is ", ours.error, ", not ", stock.error);
  if (stock.error == 0 && sure_warnings(stock.warnings) != sure_warnings(ours.warnings))
    return text("the warnings are ", listed(ours.warnings), ", not ", listed(stock.warnings));
  const auto [due, got] = std::ranges::mismatch(stock.facts, ours.facts);
  if (due != stock.facts.end() && got != ours.facts.end())
    return text("fact ", due - stock.facts.begin(), " of ", stock.facts.size(), " is ", *got, ", not ", *due);
  return stock.facts.size() == ours.facts.size() || stock.error != 0 ? "" : "the facts are not as many";
}

bool is_incomparable(const Transcript& stock, const Transcript& ours, std::span<const std::uint8_t> file) {
  const auto has_bytes = [&](const File& part) { return !std::ranges::search(file, part).empty(); };
  const bool repeats_scan =
      std::ranges::adjacent_find(stock.components_scanned) != stock.components_scanned.end();
  // libjpeg-turbo reads an MCU with fill bytes in it twice, and keeps what the first try has left.
  const bool has_fill = !ours.components_scanned.empty() && has_bytes({0xFF, 0xFF, 0});
  // After lost data and a wrong restart marker, we pass an interval that is empty, and it reads an MCU of
  // zeros.
  bool has_empty_interval = false;
  for (std::size_t at = 0; at + 3 < file.size(); ++at)
    has_empty_interval |=
        file[at] == 0xFF && file[at + 1] / 8 == JPEG_RST0 / 8 && file[at + 2] == 0xFF && file[at + 3] != 0;
  const bool is_lost_twice = has_empty_interval && std::ranges::count(stock.warnings, JWRN_MUST_RESYNC) != 0;
  return repeats_scan || has_fill || is_lost_twice || stock.error == JERR_CANT_SUSPEND ||
         (stock.error == JERR_SOF_UNSUPPORTED && (has_bytes({0xFF, 0xC3}) || has_bytes({0xFF, 0xCB}))) ||
         stock.error == JERR_BAD_PRECISION || ours.error == JERR_COMPONENT_COUNT;
}

std::string difference_in_reading(std::span<const std::uint8_t> file, std::uint32_t seed, bool is_sound) {
  const Transcript stock = read_with(Libjpeg::stock(), file, seed);
  const Transcript ours = read_with(Libjpeg::ours(), file, seed);
  if (is_incomparable(stock, ours, file)) return "";
  const ReadingPlan plan(seed);
  const std::string mode = text(" (mode ", static_cast<int>(plan.mode), ", ", plan.eighths, " eighths)");
  if (const std::string difference = difference_between(stock, ours); !difference.empty())
    return difference + mode;
  if (is_sound && stock.warnings != ours.warnings) return "the warnings are not the very same";
  if (stock.error != 0 || (!is_sound && !plan.is_exact())) return "";
  if (stock.bytes.size() != ours.bytes.size()) return "the samples are not as many" + mode;
  // Which rows are smoothed by which scan can differ, if the data of a progression runs out more than once.
  const bool is_progressive = stock.components_scanned.empty();
  if (is_progressive && plan.mode != ReadingPlan::Mode::coefficients &&
      std::ranges::count(stock.warnings, JWRN_HIT_MARKER) > 1)
    return "";
  const int tolerance = plan.is_exact() ? 0 : 4;
  const auto [due, got] = std::ranges::mismatch(stock.bytes, ours.bytes,
                                                [&](int a, int b) { return std::abs(a - b) <= tolerance; });
  if (due == stock.bytes.end() ||
      (!is_sound && plan.mode != ReadingPlan::Mode::coefficients && has_wild_block(file)))
    return "";
  return text("byte ", due - stock.bytes.begin(), " of ", stock.bytes.size(), " is ", int{*got}, ", not ",
              int{*due}, mode);
}

}  // namespace jfif::test
