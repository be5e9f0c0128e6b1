#include "support/oracle.hpp"

#include <cmath>
#include <cstdio>  // jpeglib.h needs FILE declared first.

#include <jpeglib.h>
#include <turbojpeg.h>

namespace jfif::oracle {
namespace {

// This unwinds through libjpeg's C frames, which have unwind tables on the platforms that are tested.
[[noreturn]] void throw_message(j_common_ptr info) {
  std::array<char, JMSG_LENGTH_MAX> message{};
  info->err->format_message(info, message.data());
  throw std::runtime_error(std::string("libjpeg: ") + message.data());
}

void throw_warning(j_common_ptr info, int level) {
  if (level < 0) throw_message(info);
}

template <class Info>
struct Session {
  explicit Session(Warnings warnings) {
    info.err = jpeg_std_error(&errors);
    errors.error_exit = throw_message;
    errors.emit_message = warnings == Warnings::are_errors ? throw_warning : +[](j_common_ptr, int) {};
    if constexpr (std::is_same_v<Info, jpeg_compress_struct>) {
      jpeg_create_compress(&info);
    } else {
      jpeg_create_decompress(&info);
    }
  }
  Session(const Session&) = delete;
  Session& operator=(const Session&) = delete;
  ~Session() { jpeg_destroy(reinterpret_cast<j_common_ptr>(&info)); }

  jpeg_error_mgr errors{};
  Info info{};
};

std::vector<JSAMPROW> rows_of(const ImageView& view) {
  std::vector<JSAMPROW> rows(view.height);
  for (std::uint32_t y = 0; y < view.height; ++y) rows[y] = const_cast<JSAMPROW>(view.row(y).data());
  return rows;
}

void start(jpeg_decompress_struct& info, Bytes file, Scale scale) {
  jpeg_mem_src(&info, file.data(), file.size());
  jpeg_read_header(&info, TRUE);
  info.scale_denom = static_cast<unsigned>(scale);
  jpeg_start_decompress(&info);
}

void finish(jpeg_decompress_struct& info, const MutableImageView& destination) {
  std::vector<JSAMPROW> rows = rows_of(destination);
  while (info.output_scanline < info.output_height) {
    jpeg_read_scanlines(&info, &rows[info.output_scanline], info.output_height - info.output_scanline);
  }
  jpeg_finish_decompress(&info);
}

using TurboHandle = std::unique_ptr<void, decltype(&tjDestroy)>;

void require_success(int status, const TurboHandle& handle) {
  if (status != 0) throw std::runtime_error(std::string("libjpeg: ") + tjGetErrorStr2(handle.get()));
}

}  // namespace

std::size_t encode_into(const ImageView& source, const Settings& settings, std::span<std::uint8_t> buffer) {
  Session<jpeg_compress_struct> session(Warnings::are_errors);
  jpeg_compress_struct& info = session.info;
  unsigned char* out = buffer.data();
  unsigned long size = buffer.size();
  jpeg_mem_dest(&info, &out, &size);
  info.image_width = source.width;
  info.image_height = source.height;
  info.input_components = static_cast<int>(bytes_per_pixel(source.format));
  info.in_color_space =
      std::array{
          JCS_GRAYSCALE, JCS_RGB,  JCS_EXT_BGR,  JCS_EXT_RGBA,
          JCS_EXT_BGRA,  JCS_CMYK, JCS_EXT_ARGB, JCS_EXT_ABGR}[static_cast<std::size_t>(source.format)];
  jpeg_set_defaults(&info);
  if (settings.keep_rgb) jpeg_set_colorspace(&info, JCS_RGB);
  if (settings.ycck) jpeg_set_colorspace(&info, JCS_YCCK);
  jpeg_set_quality(&info, settings.quality, settings.wide_steps ? FALSE : TRUE);
  for (std::size_t c = 0; info.num_components > 1 && c < settings.sampling.size(); ++c) {
    info.comp_info[c].h_samp_factor = static_cast<int>(settings.sampling[c].horizontal);
    info.comp_info[c].v_samp_factor = static_cast<int>(settings.sampling[c].vertical);
  }
  info.optimize_coding = settings.optimize ? TRUE : FALSE;
  info.restart_interval = settings.restart_interval;
  info.arith_code = settings.arithmetic ? TRUE : FALSE;
  if (settings.progressive) jpeg_simple_progression(&info);
  static constexpr std::array<jpeg_scan_info, 3> separate{
      {{1, {0}, 0, 63, 0, 0}, {1, {1}, 0, 63, 0, 0}, {1, {2}, 0, 63, 0, 0}}};
  if (settings.scan_for_each_component) {
    info.scan_info = separate.data();
    info.num_scans = info.num_components;
  }
  jpeg_start_compress(&info, TRUE);
  jpeg_write_scanlines(&info, rows_of(source).data(), source.height);
  jpeg_finish_compress(&info);
  return size;
}

File encode(const ImageView& source, const Settings& settings) {
  File file(std::size_t{source.width + 32} * (source.height + 32) * 8 + 4096);
  file.resize(encode_into(source, settings, file));
  file.shrink_to_fit();
  return file;
}

Image decode(Bytes file, Warnings warnings, Scale scale) {
  Session<jpeg_decompress_struct> session(warnings);
  start(session.info, file, scale);
  const int channels = session.info.output_components;
  Image image(session.info.output_width, session.info.output_height, PixelFormat::rgba);
  if (channels != 4) {
    image = Image(image.width, image.height, channels == 1 ? PixelFormat::gray : PixelFormat::rgb);
  }
  finish(session.info, image.view());
  if (channels != 4) return image;

  Image rgb(image.width, image.height, PixelFormat::rgb);
  for (std::size_t i = 0; i < rgb.pixels.size(); ++i) {
    const std::span cmyk = std::span(image.pixels).subspan(i / 3 * 4, 4);
    rgb.pixels[i] = static_cast<std::uint8_t>(std::lround(cmyk[i % 3] * cmyk[3] / 255.0));
  }
  return rgb;
}

void decode_into(Bytes file, const MutableImageView& destination, Scale scale) {
  Session<jpeg_decompress_struct> session(Warnings::are_errors);
  start(session.info, file, scale);
  finish(session.info, destination);
}

void decode_each_row(Bytes file, const MutableImageView& destination) {
  Session<jpeg_decompress_struct> session(Warnings::are_errors);
  start(session.info, file, Scale::full);
  for (std::uint32_t y = 0; y < destination.height; ++y) {
    JSAMPROW row = destination.row(y).data();
    jpeg_read_scanlines(&session.info, &row, 1);
  }
  jpeg_finish_decompress(&session.info);
}

Image decode_cmyk(Bytes file) {
  Session<jpeg_decompress_struct> session(Warnings::are_errors);
  start(session.info, file, Scale::full);
  if (session.info.output_components != 4) throw std::runtime_error("the file has no CMYK");
  Image image(session.info.output_width, session.info.output_height, PixelFormat::cmyk);
  finish(session.info, image.view());
  return image;
}

void decode_region(Bytes file, const Rectangle& area, const MutableImageView& destination) {
  Session<jpeg_decompress_struct> session(Warnings::are_errors);
  jpeg_decompress_struct& info = session.info;
  start(info, file, Scale::full);
  JDIMENSION x = area.x;
  JDIMENSION width = area.width;
  jpeg_crop_scanline(&info, &x, &width);
  jpeg_skip_scanlines(&info, area.y);
  std::vector<JSAMPROW> rows = rows_of(destination);
  for (std::uint32_t y = 0; y < area.height;) y += jpeg_read_scanlines(&info, &rows[y], area.height - y);
}

void decode_yuv_into(Bytes file, const MutablePlanes& planes, Size size) {
  const TurboHandle handle(tjInitDecompress(), tjDestroy);
  std::array<unsigned char*, 3> tops{};
  std::array<int, 3> strides{};
  for (std::size_t c = 0; c < 3; ++c) {
    tops[c] = planes[c].data;
    strides[c] = static_cast<int>(planes[c].stride);
  }
  require_success(tjDecompressToYUVPlanes(handle.get(), file.data(), file.size(), tops.data(),
                                          static_cast<int>(size.width), strides.data(),
                                          static_cast<int>(size.height), TJFLAG_ACCURATEDCT),
                  handle);
}

std::size_t encode_yuv_into(const YuvView& source, int quality, std::span<std::uint8_t> buffer) {
  const TurboHandle handle(tjInitCompress(), tjDestroy);
  std::array<const unsigned char*, 3> tops = source.planes;
  std::array<int, 3> strides{};
  std::ranges::transform(source.strides, strides.begin(),
                         [](std::ptrdiff_t stride) { return static_cast<int>(stride); });
  const int sampling = std::array{TJSAMP_444, TJSAMP_422, TJSAMP_440, TJSAMP_420,
                                  TJSAMP_411}[static_cast<std::size_t>(source.subsampling)];
  unsigned char* out = buffer.data();
  unsigned long size = buffer.size();
  require_success(tjCompressFromYUVPlanes(handle.get(), tops.data(), static_cast<int>(source.width),
                                          strides.data(), static_cast<int>(source.height), sampling, &out,
                                          &size, quality, TJFLAG_ACCURATEDCT | TJFLAG_NOREALLOC),
                  handle);
  return size;
}

std::vector<Coefficients::Component> read_coefficients(Bytes file, bool copies) {
  Session<jpeg_decompress_struct> session(Warnings::are_errors);
  jpeg_decompress_struct& info = session.info;
  jpeg_mem_src(&info, file.data(), file.size());
  jpeg_read_header(&info, TRUE);
  jvirt_barray_ptr* arrays = jpeg_read_coefficients(&info);
  std::vector<Coefficients::Component> components;
  for (const jpeg_component_info& each :
       std::span(info.comp_info, static_cast<std::size_t>(info.num_components))) {
    Coefficients::Component& found = components.emplace_back(Coefficients::Component{
        static_cast<std::uint8_t>(each.h_samp_factor), static_cast<std::uint8_t>(each.v_samp_factor),
        each.width_in_blocks, each.height_in_blocks});
    std::ranges::copy(each.quant_table->quantval, found.steps.begin());
    for (std::uint32_t y = 0; copies && y < found.rows; ++y) {
      const JBLOCK* row = *info.mem->access_virt_barray(reinterpret_cast<j_common_ptr>(&info),
                                                        arrays[each.component_index], y, 1, FALSE);
      for (const JBLOCK& block : std::span(row, found.columns))
        found.values.insert(found.values.end(), block, block + 64);
    }
  }
  return components;
}

File transform(Bytes file, const TransformOptions& options) {
  tjtransform edit{};
  edit.op = std::array{TJXOP_NONE, TJXOP_ROT90, TJXOP_ROT180,
                       TJXOP_ROT270}[static_cast<std::size_t>(options.rotation)];
  if (options.flip != Flip::none) edit.op = options.flip == Flip::horizontal ? TJXOP_HFLIP : TJXOP_VFLIP;
  edit.options = (options.trim ? TJXOPT_TRIM : TJXOPT_PERFECT) | (options.gray ? TJXOPT_GRAY : 0) |
                 (options.progressive ? TJXOPT_PROGRESSIVE : 0);
  if (const auto& crop = options.crop) {
    edit.options |= TJXOPT_CROP;
    edit.r = {static_cast<int>(crop->x), static_cast<int>(crop->y), static_cast<int>(crop->width),
              static_cast<int>(crop->height)};
  }
  const TurboHandle handle(tjInitTransform(), tjDestroy);
  unsigned char* out = nullptr;
  unsigned long size = 0;
  const int status = tjTransform(handle.get(), file.data(), file.size(), 1, &out, &size, &edit, 0);
  const std::unique_ptr<unsigned char, decltype(&tjFree)> owner(out, tjFree);
  require_success(status, handle);
  return {out, out + size};
}

bool is_release_2_1() {
  return LIBJPEG_TURBO_VERSION_NUMBER / 1000 == 2001;
}

}  // namespace jfif::oracle
