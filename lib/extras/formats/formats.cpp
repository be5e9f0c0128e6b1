#include <jfif/extras/formats.hpp>

#include <initializer_list>

#include "formats/row_source.hpp"

namespace jfif::extras {
namespace {

using namespace std::string_view_literals;

bool is_among(std::uint32_t value, std::initializer_list<std::uint32_t> values) {
  return std::ranges::count(values, value) != 0;
}

bool is_netpbm(Bytes start) {
  return start.size() >= 3 && start[0] == 'P' && start[1] >= '1' && start[1] <= '7' &&
         " \t\r\n#"sv.find(static_cast<char>(start[2])) != std::string_view::npos;
}

/// TGA has no signature, so its header must make sense as a whole.
bool is_tga(Bytes start) {
  if (start.size() < 18 || little_at(start, 12, 2) == 0 || little_at(start, 14, 2) == 0 || start[17] >= 64) {
    return false;
  }
  if (is_among(start[2], {1, 9})) {
    return start[1] == 1 && is_among(start[7], {15, 16, 24, 32}) && is_among(start[16], {8, 16});
  }
  if (is_among(start[2], {2, 10})) return start[1] == 0 && is_among(start[16], {15, 16, 24, 32});
  return is_among(start[2], {3, 11}) && start[1] == 0 && is_among(start[16], {8, 16});
}

bool is_svg(Bytes start) {
  const std::string_view text = text_of(start);
  const std::size_t first = text.find_first_not_of(" \t\r\n\xEF\xBB\xBF");
  return first != std::string_view::npos && text[first] == '<' && text.find("<svg") != std::string_view::npos;
}

/// Whether an ISO media file lists this brand.
bool has_brand(Bytes start, std::string_view brand) {
  return has_at(start, 4, "ftyp") &&
         text_of(slice(start, 0, std::max(big_at(start, 0, 4), 12U))).find(brand, 8) !=
             std::string_view::npos;
}

struct FormatEntry {
  std::string_view name;
  /// Null for JPEG, which takes more options, and for the formats that are only recognised.
  std::unique_ptr<RowSource> (*open)(InputBuffer&, const Limits&) = nullptr;
  /// For those: a command that writes the picture in FILE to standard output in a format that is read.
  std::string_view converter{};
};

FormatEntry entry_for(Format format) {
  switch (format) {
    case Format::jpeg: return {"JPEG"};
    case Format::png: return {"PNG", open_png};
    case Format::gif: return {"GIF", open_gif};
    case Format::bmp: return {"BMP", open_bmp};
    case Format::netpbm: return {"Netpbm", open_netpbm};
    case Format::tga: return {"TGA", open_tga};
    case Format::tiff: return {"TIFF", open_tiff};
    case Format::webp: return {"WebP", open_webp};
    case Format::heic: return {"HEIC", open_heif};
    case Format::avif: return {"AVIF", open_heif};
    case Format::jpeg_xl: return {"JPEG XL", nullptr, "ffmpeg -i FILE -c:v png -f image2pipe -"};
    case Format::jpeg_2000:  // ImageMagick does not see the Exif data of these.
      return {"JPEG 2000", nullptr, "convert FILE png:- | exiftool -q -q -tagsFromFile FILE -Orientation -"};
    case Format::pdf: return {"PDF", nullptr, "pdftoppm -singlefile FILE"};
    case Format::svg: return {"SVG", nullptr, "rsvg-convert FILE"};
  }
  return {"unknown"};
}

}  // namespace

std::optional<Format> detect_format(Input& input) {
  constexpr std::size_t signature_size = 1024;
  const Bytes start = slice(input.peek(signature_size), 0, signature_size);
  const auto is = [&](std::string_view signature) { return has_at(start, 0, signature); };
  if (is("\xFF\xD8")) return Format::jpeg;
  if (is("\x89PNG")) return Format::png;
  if (is("GIF87a") || is("GIF89a")) return Format::gif;
  if (is("BM") &&
      (start.size() < 18 || is_among(little_at(start, 14, 4), {12, 16, 40, 52, 56, 64, 108, 124}))) {
    return Format::bmp;
  }
  if (is_netpbm(start)) return Format::netpbm;
  if (is("II*\0"sv) || is("MM\0*"sv) || is("II+\0"sv) || is("MM\0+"sv)) return Format::tiff;
  if (is("RIFF") && has_at(start, 8, "WEBP")) return Format::webp;
  if (has_brand(start, "avif") || has_brand(start, "avis")) return Format::avif;
  if (has_brand(start, "hei") || has_brand(start, "hev") || has_brand(start, "mif1")) return Format::heic;
  if (is("\xFF\x0A") || is("\0\0\0\x0CJXL "sv)) return Format::jpeg_xl;
  if (is("\0\0\0\x0CjP  "sv) || is("\xFF\x4F\xFF\x51")) return Format::jpeg_2000;
  if (is("%PDF")) return Format::pdf;
  if (is_svg(start)) return Format::svg;
  if (is_tga(start)) return Format::tga;
  return std::nullopt;
}

std::string_view format_name(Format format) {
  return entry_for(format).name;
}

std::unique_ptr<RowSource> open_source(Input& input, const ReadOptions& options) {
  if (input.peek(1).empty()) throw std::runtime_error("the file is empty");
  const std::optional<Format> format = detect_format(input);
  if (!format) {
    throw std::runtime_error(
        "not a picture in a known format (JPEG, PNG, TIFF, WebP, HEIC, AVIF, BMP, GIF, TGA or Netpbm)");
  }
  InputBuffer& file = InputBuffer::of(input);
  if (format == Format::jpeg) return open_jpeg(file, options);
  const FormatEntry entry = entry_for(*format);
  if (entry.open == nullptr) throw_unsupported(entry.name, entry.converter);
  return entry.open(file, options.decoding.limits);
}

}  // namespace jfif::extras
