#include <cmath>

#include "base/text.hpp"
#include "libjpeg/sessions.hpp"

namespace jfif::test {
namespace {

class WritingSession : Client {
 public:
  WritingSession(const Libjpeg& library, std::uint32_t seed, Escape escape, bool may_suspend)
      : Client(library, escape),
        random_(seed),
        would_suspend_(one_in(2)),
        destination_(*this, std::array<std::size_t, 3>{100, 333, 4096}[random_() % 3],
                     would_suspend_ && may_suspend) {}

  Transcript write_picture() {
    attempt([&] {
      choose_input();
      choose_coding();
      const bool is_abbreviated = one_in(6) && !would_suspend_;
      if (is_abbreviated) jpeg.write_tables(&out);
      jpeg.start_compress(&out, is_abbreviated ? FALSE : TRUE);
      note(out.max_h_samp_factor, out.total_iMCU_rows, out.progressive_mode, out.comp_info[0].width_in_blocks,
           out.comp_info[0].downsampled_height);
      write_comment();
      out.raw_data_in != FALSE ? write_planes() : write_rows();
      destination_.take_all();
      jpeg.finish_compress(&out);
    });
    return seen;
  }

  Transcript transcode(std::span<const std::uint8_t> file) {
    attempt([&] {
      jpeg.mem_src(&in, file.data(), file.size());
      jpeg.read_header(&in, TRUE);
      if (is_too_large(file.size())) return;
      jvirt_barray_ptr* arrays = jpeg.read_coefficients(&in);
      jpeg.copy_critical_parameters(&in, &out);
      choose_coding();
      jpeg.write_coefficients(&out, arrays);
      write_comment();
      jpeg.finish_compress(&out);
    });
    return seen;
  }

 private:
  bool one_in(unsigned count) { return random_() % count == 0; }
  std::span<jpeg_component_info> components() const {
    return {out.comp_info, static_cast<std::size_t>(out.num_components)};
  }

  void choose_input() {
    out.image_width = static_cast<JDIMENSION>(between(random_, 1, one_in(4) ? 400 : 70));
    out.image_height = static_cast<JDIMENSION>(between(random_, 1, one_in(4) ? 150 : 40));
    out.in_color_space =
        one_in(3) ? JCS_RGB : static_cast<J_COLOR_SPACE>(between(random_, JCS_UNKNOWN, JCS_EXT_ARGB));
    constexpr std::array<int, JCS_RGB565> sizes{0, 1, 3, 3, 4, 4, 3, 4, 3, 4, 4, 4, 4, 4, 4, 4};
    out.input_components =
        out.in_color_space == JCS_UNKNOWN || one_in(50) ? between(random_, 1, 4) : sizes[out.in_color_space];
    jpeg.set_defaults(&out);
    if (one_in(3))
      jpeg.set_colorspace(&out, one_in(2) && out.input_components == 4 && out.in_color_space == JCS_CMYK
                                    ? JCS_YCCK
                                    : static_cast<J_COLOR_SPACE>(between(random_, JCS_GRAYSCALE, JCS_YCbCr)));
    jpeg.set_quality(&out, between(random_, 1, 100), one_in(2) ? FALSE : TRUE);
    if (one_in(4)) {
      std::array<unsigned, DCTSIZE2> steps{};
      for (unsigned& step : steps) step = static_cast<unsigned>(between(random_, 1, 40));
      jpeg.add_quant_table(&out, components().back().quant_tbl_no = between(random_, 0, 3), steps.data(), 100,
                           TRUE);
    }
    const bool is_odd = one_in(4);
    for (jpeg_component_info& each : components().first(is_odd ? components().size() : one_in(2) ? 1 : 0)) {
      each.h_samp_factor = between(random_, 1, one_in(4) ? 4 : 2);
      each.v_samp_factor = between(random_, 1, one_in(4) ? 4 : 2);
    }
    out.raw_data_in = one_in(4) ? TRUE : FALSE;
    out.X_density = static_cast<UINT16>(random_());
  }

  void choose_coding() {
    out.optimize_coding = one_in(3) ? TRUE : FALSE;
    if (one_in(4)) out.restart_interval = static_cast<unsigned>(between(random_, 1, 9));
    if (one_in(6)) out.restart_in_rows = between(random_, 1, 3);
    if (one_in(5)) {
      for (JHUFF_TBL** tables : {out.dc_huff_tbl_ptrs, out.ac_huff_tbl_ptrs}) {
        *(tables[2] = jpeg.alloc_huff_table(reinterpret_cast<j_common_ptr>(&out))) = *tables[1];
        std::swap(tables[2]->huffval[0], tables[2]->huffval[random_() % 12]);
      }
      for (jpeg_component_info& each : components()) {
        each.dc_tbl_no = between(random_, 0, 2);
        each.ac_tbl_no = between(random_, 0, 2);
      }
    }
    if (one_in(4)) return jpeg.simple_progression(&out);
    if (!one_in(3)) return;
    one_in(2) ? add_scans_of_all(0, 63, 0, 0) : choose_progression();
    if (one_in(10)) script_[random_() % script_.size()].Se ^= 1;
    out.scan_info = script_.data();
    out.num_scans = static_cast<int>(script_.size());
  }

  void add_scans_of_all(int first, int last, int high, int low) {
    for (int c = 0; c < out.num_components; ++c) {
      if (c % MAX_COMPS_IN_SCAN == 0 || first != 0 || one_in(2))
        script_.push_back({0, {}, first, last, high, low});
      script_.back().component_index[script_.back().comps_in_scan++] = c;
    }
  }

  void choose_progression() {
    const int cut = between(random_, 1, 62);
    for (const auto& [first, last] : {std::pair(0, 0), std::pair(cut + 1, 63), std::pair(1, cut)}) {
      int low = between(random_, 0, 3);
      add_scans_of_all(first, last, 0, low);
      for (; low > 0; --low) add_scans_of_all(first, last, low, low - 1);
    }
  }

  void write_comment() {
    destination_.take_all();
    jpeg.write_marker(&out, JPEG_COM, std::array<JOCTET, 3>{1, 0xFF, 3}.data(), 3);
  }

  /// Waves with some grain.
  void draw(std::size_t height, std::size_t width, std::size_t channels) {
    const double pace = between(random_, 5, 60) / 100.0;
    for (std::size_t y = 0; y < height; ++y) {
      File& row = rows_.emplace_back(width * channels);
      for (std::size_t x = 0; x < width; ++x) {
        for (std::size_t c = 0; c < channels; ++c) {
          const double wave = std::sin(pace * static_cast<double>(x + 5 * c)) *
                              std::cos(pace * static_cast<double>(y * (c + 1)) / 2);
          row[x * channels + c] = static_cast<JSAMPLE>(120 + 100 * wave + between(random_, 0, 15));
        }
      }
    }
  }

  void point_at_rows() {
    for (File& row : rows_) pointers_.push_back(row.data());
  }

  void write_rows() {
    draw(out.image_height, out.image_width, static_cast<std::size_t>(out.input_components));
    // Below the picture libjpeg repeats the last row of each plane, and we the last row of pixels.
    const std::size_t last = rows_.size() - std::min<std::size_t>(rows_.size(), 4);
    std::fill(rows_.begin() + static_cast<std::ptrdiff_t>(last) + 1, rows_.end(), rows_[last]);
    point_at_rows();
    const JDIMENSION most = std::array{1U, 5U, 1000U}[random_() % 3];
    while (out.next_scanline < out.image_height) {
      const JDIMENSION count = std::min(most, out.image_height - out.next_scanline);
      if (jpeg.write_scanlines(&out, &pointers_[out.next_scanline], count) != count) destination_.take_all();
    }
  }

  void write_planes() {
    std::array<std::size_t, MAX_COMPONENTS> tops{};
    for (const jpeg_component_info& each : components()) {
      tops[static_cast<std::size_t>(each.component_index)] = rows_.size();
      draw(DCTSIZE * each.height_in_blocks, DCTSIZE * each.width_in_blocks, 1);
    }
    point_at_rows();
    const auto height = static_cast<JDIMENSION>(DCTSIZE * out.max_v_samp_factor);
    while (out.next_scanline < out.image_height) {
      std::array<JSAMPARRAY, MAX_COMPONENTS> planes{};
      for (std::size_t c = 0; c < components().size(); ++c)
        planes[c] = &pointers_[tops[c] + out.next_scanline / height * DCTSIZE *
                                             static_cast<std::size_t>(out.comp_info[c].v_samp_factor)];
      if (jpeg.write_raw_data(&out, planes.data(), height) == 0) destination_.take_all();
    }
  }

  std::mt19937 random_;
  bool would_suspend_;
  PieceDestination destination_;
  std::vector<jpeg_scan_info> script_;
  std::vector<File> rows_;
  std::vector<JSAMPROW> pointers_;
};

/// All of a file but its scans' data and the codes of Huffman tables, which may have been made for it.
File skeleton_of(const File& file) {
  File skeleton;
  for (std::size_t at = 0; at + 1 < file.size();) {
    const int code = file[at + 1];
    if (file[at] != 0xFF || code == 0) {
      ++at;
      continue;
    }
    const std::size_t size =
        code >= JPEG_RST0 && code <= JPEG_EOI ? 2 : 2 + std::size_t{256} * file.at(at + 2) + file.at(at + 3);
    if (code == 0xC4) {
      skeleton.insert(skeleton.end(), {0xFF, 0xC4, file.at(at + 4)});
    } else {
      skeleton.insert(skeleton.end(), &file[at], &file.at(at + size - 1) + 1);
    }
    at += size;
  }
  return skeleton;
}

std::string difference_in_files(const Transcript& stock, const Transcript& ours,
                                std::optional<int> tolerance) {
  if (std::string difference = difference_between(stock, ours);
      !difference.empty() || stock.error != 0 || stock.bytes.empty())
    return difference;
  if (skeleton_of(stock.bytes) != skeleton_of(ours.bytes)) return "the segments differ";
  const Transcript due = blocks_of(stock.bytes);
  const Transcript got = blocks_of(ours.bytes);
  if (got.error != 0 || !got.warnings.empty()) return "the stock library finds fault with the file";
  if (!tolerance) return due.bytes == got.bytes ? "" : "the coefficients differ";
  for (std::size_t at = 0; at < due.bytes.size(); at += sizeof(JCOEF)) {
    const auto value = [&](const File& bytes) {
      return std::bit_cast<JCOEF>(std::array{bytes[at], bytes[at + 1]});
    };
    if (std::abs(value(due.bytes) - value(got.bytes)) > *tolerance)
      return text("coefficient ", at / sizeof(JCOEF), " is ", value(got.bytes), ", not ", value(due.bytes));
  }
  return "";
}

}  // namespace

Transcript write_with(const Libjpeg& library, std::uint32_t seed, Escape escape) {
  // The stock library cannot suspend in its headers, or if it needs several passes.
  return WritingSession(library, seed, escape, &library == &Libjpeg::ours()).write_picture();
}

Transcript transcode_with(const Libjpeg& library, std::span<const std::uint8_t> file, std::uint32_t seed,
                          Escape escape) {
  return WritingSession(library, seed, escape, false).transcode(file);
}

std::string difference_in_writing(std::uint32_t seed) {
  // libjpeg rounds samples after converting and after averaging. An error of 1 in each can add up to 8.
  return difference_in_files(write_with(Libjpeg::stock(), seed), write_with(Libjpeg::ours(), seed), 8);
}

std::string difference_in_transcoding(std::span<const std::uint8_t> file, std::uint32_t seed) {
  const Transcript stock = transcode_with(Libjpeg::stock(), file, seed);
  const Transcript ours = transcode_with(Libjpeg::ours(), file, seed);
  // Only damage gives a value of over 10 bits. The stock library looks at that for some kinds of scan, and we
  // for all.
  const bool is_refused = ours.error == JERR_BAD_DCT_COEF && blocks_of(file).largest_coefficient > 1023;
  return is_refused || is_incomparable(stock, ours, file) ? ""
                                                          : difference_in_files(stock, ours, std::nullopt);
}

}  // namespace jfif::test
