#include <jfif/extras/formats.hpp>

#include <initializer_list>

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

}  // namespace

std::optional<Format> detect_format(Bytes start) {
  start = slice(start, 0, Format::signature_size);
  const auto is = [&](std::string_view signature) { return has_at(start, 0, signature); };
  if (is("\xFF\xD8")) return Format{"JPEG"};
  if (is("\x89PNG")) return Format{"PNG", open_png};
  if (is("GIF87a") || is("GIF89a")) return Format{"GIF", open_gif};
  if (is("BM") &&
      (start.size() < 18 || is_among(little_at(start, 14, 4), {12, 16, 40, 52, 56, 64, 108, 124}))) {
    return Format{"BMP", open_bmp};
  }
  if (is_netpbm(start)) return Format{"Netpbm", open_netpbm};
  if (is("II*\0"sv) || is("MM\0*"sv) || is("II+\0"sv) || is("MM\0+"sv)) {
    return Format{"TIFF", open_tiff};
  }
  if (is("RIFF") && has_at(start, 8, "WEBP")) return Format{"WebP", open_webp};
  if (has_brand(start, "avif") || has_brand(start, "avis")) return Format{"AVIF", open_heif};
  if (has_brand(start, "hei") || has_brand(start, "hev") || has_brand(start, "mif1")) {
    return Format{"HEIC", open_heif};
  }
  if (is("\xFF\x0A") || is("\0\0\0\x0CJXL "sv)) {
    return Format{"JPEG XL", nullptr, "ffmpeg -i FILE -c:v png -f image2pipe -"};
  }
  if (is("\0\0\0\x0CjP  "sv) || is("\xFF\x4F\xFF\x51")) {
    // ImageMagick does not see the Exif data of these.
    return Format{"JPEG 2000", nullptr,
                  "convert FILE png:- | exiftool -q -q -tagsFromFile FILE -Orientation -"};
  }
  if (is("%PDF")) return Format{"PDF", nullptr, "pdftoppm -singlefile FILE"};
  if (is_svg(start)) return Format{"SVG", nullptr, "rsvg-convert FILE"};
  if (is_tga(start)) return Format{"TGA", open_tga};
  return std::nullopt;
}

void require_jpeg(Input& file) {
  const Bytes start = file.peek(Format::signature_size);
  if (start.empty()) throw Error(ErrorCode::not_jpeg, "the file is empty");
  const std::optional<Format> format = detect_format(start);
  if (!format) throw Error(ErrorCode::not_jpeg, "not a JPEG file: it does not start with an SOI marker");
  if (!format->is_jpeg()) {
    throw Error(ErrorCode::not_jpeg, "not a JPEG file: it is " + std::string(format->name));
  }
}

}  // namespace jfif::extras
