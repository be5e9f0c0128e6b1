#include "report/html_pictures.hpp"

#include <cmath>

#include "report/html_text.hpp"
#include "report/stored_png.hpp"
#include "util/samples.hpp"

namespace jfif::extras {
namespace {

std::string data_url(const std::string& type, Bytes bytes) {
  constexpr std::string_view digits = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
  std::string url = "data:image/" + type + ";base64,";
  for (std::size_t at = 0; at < bytes.size(); at += 3) {
    const std::size_t count = std::min<std::size_t>(bytes.size() - at, 3);
    const std::uint32_t group = big_at(bytes, at, count) << 8 * (3 - count);
    for (std::size_t i = 0; i < 4; ++i) url += i <= count ? digits[group >> (18 - 6 * i) & 63] : '=';
  }
  return url;
}

Image first_channel(const Decoded16& decoded) {
  Image gray(decoded.image.width, decoded.image.height, PixelFormat::gray);
  for (std::size_t i = 0; i < gray.pixels.size(); ++i) {
    gray.pixels[i] =
        to_8_bits(decoded.image.samples[i * decoded.image.channels], (1U << decoded.precision) - 1);
  }
  return gray;
}

std::string picture_with_bits(const Inspection& inspection) {
  constexpr std::uint32_t most_shown = 2400;
  unsigned divisor = 1;
  while (divisor < 8 && std::max(inspection.width, inspection.height) / divisor > most_shown) divisor *= 2;
  const DecodeOptions options{.scale = static_cast<Scale>(divisor),
                              .limits = inspection.limits,
                              .threads = 0,
                              .tables = inspection.given_tables};
  const bool has_colours = read_header(inspection.file, options).colour_space != ColourSpace::unknown;
  const Image image = has_colours ? decode(inspection.file, options).image
                                  : first_channel(decode16(inspection.file, options));
  const BitMap map = map_bits_with_tables(inspection.file, inspection.given_tables, inspection.limits);
  const float most = std::max(std::ranges::max(map.bits), 1.0F);
  std::vector<std::uint8_t> palette;
  for (int level = 0; level < 256; ++level)
    std::ranges::copy(heat_colour(level / 255.0), std::back_inserter(palette));
  std::vector<std::uint8_t> heat;
  heat.reserve(map.bits.size());
  for (const float bits : map.bits) heat.push_back(static_cast<std::uint8_t>(std::lround(255 * bits / most)));
  std::string gradient;
  for (const double stop : {0.0, 0.25, 0.5, 0.75, 1.0}) gradient += "," + css_heat(stop);
  return std::string(has_colours ? "" : "<p>Its components are no known colours. This is the first.</p>\n") +
         "<input type='checkbox' id='overlay' checked> <label for='overlay'>Show the bits that each 8x8 "
         "block costs:</label> <span class='tight'>0 "
         "<span class='scale' style='background:linear-gradient(to right" +
         gradient + ")'></span> " + fixed(most, 0) +
         "</span>\n<div class='picture'><img alt='The picture as it is stored' src='" +
         data_url("jpeg", encode(image.view(), {.quality = 92, .subsampling = Subsampling::s444})) +
         "'><img class='bits' alt='' style='width:" + fixed(800.0 * map.columns / inspection.width, 3) +
         "%;height:" + fixed(800.0 * map.rows / inspection.height, 3) + "%' src='" +
         data_url("png", stored_png({map.columns, map.rows}, heat, palette)) + "'></div>\n";
}

std::string why_not_shown(const Error& error) {
  return "<p>It cannot be shown: " + escaped(error.what()) + ".</p>\n";
}

std::string preview_of(const Extract& extract, const Limits& limits) try {
  const auto image = [](const std::string& url) { return "<img alt='' src='" + url + "'>"; };
  if (extract.name.ends_with(".png")) return image(data_url("png", extract.content));  // We wrote it.
  const Decoded decoded = decode(extract.content, {.limits = limits, .fit = Size{480, 480}, .draft = true});
  return image(data_url("jpeg", encode(decoded.image.view(), {.quality = 90})));
} catch (const Error& error) {
  return why_not_shown(error);
}

}  // namespace

std::string picture_section(const Inspection& inspection) {
  const std::string heading =
      inspection.summary.orientation == 1 ? "<h2>Picture</h2>\n" : "<h2>Picture, as it is stored</h2>\n";
  try {
    return heading + picture_with_bits(inspection);
  } catch (const Error& error) {
    return heading + why_not_shown(error);
  }
}

std::string previews_section(const Inspection& inspection, const std::vector<Extract>& extracts) {
  std::string figures;
  std::size_t room = 8;  // Each may take as long as the picture.
  for (const Extract& extract : extracts) {
    if (room == 0 || !(extract.name.ends_with(".jpg") || extract.name.ends_with(".png"))) continue;
    --room;
    figures += "<figure>" + preview_of(extract, inspection.limits) + "<figcaption>" + extract.name +
               "</figcaption></figure>\n";
  }
  std::string rows;
  const auto add = [&](Attachment::Kind kind, const std::string& place, std::uint64_t size) {
    rows += "<tr><th>" + name_of(kind) + "</th><td>" + escaped(place) + "</td><td class='number'>" +
            counted(size, "byte") + "</td></tr>\n";
  };
  for (const Embedded& each : inspection.summary.embedded) add(each.kind, each.name, each.size);
  for (const Attachment& each : inspection.contents.attachments) {
    add(each.kind, "after the picture, at " + std::to_string(each.offset), each.bytes.size());
  }
  if (figures.empty() && rows.empty()) return {};
  return "<h2>Previews and attachments</h2>\n<div class='tables'>" + figures +
         "</div>\n<table class='list'>" + rows + "</table>\n";
}

}  // namespace jfif::extras
