// A plain libjpeg client, on the drop-in and on the stock library: a new struct for each picture, a row a
// call, and buffers of 4 KB.
#include <cstring>
#ifdef __GLIBC__
#include <malloc.h>
#endif

#include "bench/race.hpp"
#include "bench/settings.hpp"
#include "libjpeg/client.hpp"
#include "support/corpus.hpp"

namespace jfif::bench {
namespace {

using test::File;
using test::Libjpeg;

using Buffer4K = std::array<JOCTET, 4096>;

struct CopyingSource : jpeg_source_mgr {
  explicit CopyingSource(const Libjpeg& jpeg, Bytes file) : jpeg_source_mgr(), rest(file) {
    init_source = term_source = [](j_decompress_ptr) {};
    resync_to_restart = jpeg.resync_to_restart;
    fill_input_buffer = [](j_decompress_ptr info) -> boolean {
      auto& source = *static_cast<CopyingSource*>(info->src);
      source.bytes_in_buffer = std::min(source.rest.size(), source.buffer.size());
      source.next_input_byte =
          static_cast<JOCTET*>(std::memcpy(source.buffer.data(), source.rest.data(), source.bytes_in_buffer));
      source.rest = source.rest.subspan(source.bytes_in_buffer);
      return TRUE;
    };
  }

  Bytes rest;
  Buffer4K buffer;
};

struct CopyingDestination : jpeg_destination_mgr {
  explicit CopyingDestination(File& to) : jpeg_destination_mgr(), file(to) {
    file.clear();
    init_destination = [](j_compress_ptr info) { take(info, 0); };
    term_destination = [](j_compress_ptr info) { take(info, sizeof(Buffer4K) - info->dest->free_in_buffer); };
    empty_output_buffer = [](j_compress_ptr info) -> boolean {
      take(info, sizeof(Buffer4K));
      return TRUE;
    };
  }

  static void take(j_compress_ptr info, std::size_t count) {
    auto& destination = *static_cast<CopyingDestination*>(info->dest);
    append(destination.file, std::span(destination.buffer).first(count));
    destination.next_output_byte = destination.buffer.data();
    destination.free_in_buffer = destination.buffer.size();
  }

  File& file;
  Buffer4K buffer;
};

/// Sets what a row of the table is about.
using Reading = std::function<void(jpeg_decompress_struct&)>;
using Writing = std::function<void(const Libjpeg&, jpeg_compress_struct&)>;

void read_plainly(const Libjpeg& jpeg, const File& file, File& pixels, const Reading& choose) {
  jpeg_error_mgr errors;
  jpeg_decompress_struct info;
  info.err = jpeg.std_error(&errors);
  jpeg.CreateDecompress(&info, JPEG_LIB_VERSION, sizeof info);
  CopyingSource source(jpeg, file);
  info.src = &source;
  jpeg.read_header(&info, TRUE);
  if (choose) choose(info);
  jpeg.start_decompress(&info);
  const std::size_t stride =
      std::size_t{info.output_width} * static_cast<std::size_t>(info.output_components);
  pixels.resize(stride * info.output_height);
  for (JSAMPROW row = pixels.data(); info.output_scanline < info.output_height; row += stride)
    jpeg.read_scanlines(&info, &row, 1);
  jpeg.finish_decompress(&info);
  jpeg.destroy(reinterpret_cast<j_common_ptr>(&info));
}

void write_plainly(const Libjpeg& jpeg, Image& picture, const Setting& setting, File& file,
                   const Writing& choose) {
  jpeg_error_mgr errors;
  jpeg_compress_struct info;
  info.err = jpeg.std_error(&errors);
  jpeg.CreateCompress(&info, JPEG_LIB_VERSION, sizeof info);
  CopyingDestination destination(file);
  info.dest = &destination;
  info.image_width = picture.width;
  info.image_height = picture.height;
  info.input_components = static_cast<int>(bytes_per_pixel(picture.format));
  info.in_color_space = info.input_components == 4 ? JCS_CMYK : JCS_RGB;
  jpeg.set_defaults(&info);
  jpeg.set_quality(&info, setting.quality, TRUE);
  if (setting.subsampling == Subsampling::s444)
    info.comp_info[0].h_samp_factor = info.comp_info[0].v_samp_factor = 1;
  if (choose) choose(jpeg, info);
  jpeg.start_compress(&info, TRUE);
  for (JSAMPROW row = picture.pixels.data(); info.next_scanline < picture.height; row += picture.stride())
    jpeg.write_scanlines(&info, &row, 1);
  jpeg.finish_compress(&info);
  jpeg.destroy(reinterpret_cast<j_common_ptr>(&info));
}

/// A time is that of a whole set of pictures, so that tiles do not come from the branch predictors.
void race_row(const char* name, std::vector<std::vector<Image>> sets, const Writing& writing = {},
              const Reading& reading = {}) {
  Race encoding(5);
  Race decoding(5);
  std::array<double, 2> bytes{};
  File scratch;
  for (std::vector<Image>& set : sets) {
    for (const Setting& setting : usual_settings) {
      std::array<std::vector<File>, 2> files;
      const auto write = [&](const Libjpeg& jpeg, std::size_t side) {
        files[side].resize(set.size());
        for (std::size_t i = 0; i < set.size(); ++i)
          write_plainly(jpeg, set[i], setting, files[side][i], writing);
      };
      const auto read = [&](const Libjpeg& jpeg) {
        for (const File& file : files[1]) read_plainly(jpeg, file, scratch, reading);
      };
      const double pixels = pixels_of(set[0]) * static_cast<double>(set.size());
      encoding.run(pixels, {[&] { write(Libjpeg::ours(), 0); }, [&] { write(Libjpeg::stock(), 1); }});
      decoding.run(pixels, {[&] { read(Libjpeg::ours()); }, [&] { read(Libjpeg::stock()); }});
      for (std::size_t side = 0; side < 2; ++side) {
        for (const File& file : files[side]) bytes[side] += static_cast<double>(file.size());
      }
    }
  }
  const auto ratio_of = [](const Race& race) { return race.nanoseconds(1) / race.nanoseconds(0); };
  std::printf("| %s | %.2f | %.2fx | %.2f | %.2fx | %+.2f%% |\n", name, decoding.nanoseconds(1),
              ratio_of(decoding), encoding.nanoseconds(1), ratio_of(encoding),
              100 * (bytes[0] / bytes[1] - 1));
  std::fflush(stdout);
}

/// Each picture whole, or as its tiles of this side.
std::vector<std::vector<Image>> sets_of(const char* folder, std::uint32_t side = 0,
                                        PixelFormat format = PixelFormat::rgb) {
  std::vector<std::vector<Image>> sets;
  for (const std::filesystem::path& path : corpus::photos(folder)) {
    const Image photo = test::converted(corpus::read_png(path).view(), format);
    std::vector<Image>& set = sets.emplace_back(side == 0 ? 1 : 0, photo);
    for (std::uint32_t y = 0; side != 0 && y + side <= photo.height; y += side) {
      for (std::uint32_t x = 0; x + side <= photo.width; x += side)
        set.push_back(test::cropped(photo.view(), {x, y, side, side}));
    }
  }
  return sets;
}

void run(std::string_view only) {
  const auto row = [&](const char* name, const auto& make_sets, const Writing& writing = {},
                       const Reading& reading = {}) {
    if (std::string_view(name).starts_with(only)) race_row(name, make_sets(), writing, reading);
  };
  const auto photos = [] { return sets_of("photos"); };
  const auto scaled = [](unsigned eighths) {
    return [=](jpeg_decompress_struct& info) {
      std::tie(info.scale_num, info.scale_denom) = std::pair(eighths, 8U);
    };
  };
  std::printf(
      "| A plain client (%s) | stock, ns a pixel | decode | stock | encode | bytes "
      "|\n|---|--:|--:|--:|--:|--:|\n",
      std::string(instruction_set()).c_str());
  row("Photos", photos);
  row("Large photos", [] { return sets_of("large"); });
  row("128x128 tiles", [] { return sets_of("photos", 128); });
  row("32x32 tiles", [] { return sets_of("photos", 32); });
  row("16x16 tiles", [] { return sets_of("photos", 16); });
  row("Optimized tables", photos,
      [](const Libjpeg&, jpeg_compress_struct& info) { info.optimize_coding = TRUE; });
  row("Progressive", photos,
      [](const Libjpeg& jpeg, jpeg_compress_struct& info) { jpeg.simple_progression(&info); });
  row("A restart in each row", photos,
      [](const Libjpeg&, jpeg_compress_struct& info) { info.restart_in_rows = 1; });
  row("RGB as it is", photos,
      [](const Libjpeg& jpeg, jpeg_compress_struct& info) { jpeg.set_colorspace(&info, JCS_RGB); });
  row("CMYK", [] { return sets_of("photos", 0, PixelFormat::rgba); });
  row(
      "Fast DCT, plain upsampling", photos,
      [](const Libjpeg&, jpeg_compress_struct& info) { info.dct_method = JDCT_IFAST; },
      [](jpeg_decompress_struct& info) {
        std::tie(info.dct_method, info.do_fancy_upsampling) = std::pair(JDCT_IFAST, FALSE);
      });
  row("Scale 3/8", photos, {}, scaled(3));
  row("Scale 7/8", photos, {}, scaled(7));
  row("Scale 12/8", photos, {}, scaled(12));
}

}  // namespace
}  // namespace jfif::bench

int main(int argc, char** argv) try {
#ifdef __GLIBC__
  // Whether glibc gives back the heap after each picture depends on chance, and changes libjpeg-turbo's time
  // by half.
  mallopt(M_TRIM_THRESHOLD, 64 << 20);
  mallopt(M_MMAP_THRESHOLD, 32 << 20);
#endif
  jfif::bench::run(argc > 1 ? argv[1] : "");
} catch (const std::exception& error) {
  std::fprintf(stderr, "jfif-libjpeg-bench: %s\n", error.what());
  return 1;
}
