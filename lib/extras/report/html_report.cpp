#include <cmath>

#include "report/stored_png.hpp"
#include "report/wording.hpp"
#include "util/heat.hpp"
#include "util/samples.hpp"
#include "util/text.hpp"

namespace jfif::extras {
namespace {

using std::to_string;

constexpr const char* page_head = R"(<!doctype html>
<html lang="en"><head><meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; img-src data:; style-src 'unsafe-inline'">
<meta name="viewport" content="width=device-width, initial-scale=1">
<style>
:root { color-scheme: light dark; font: 15px/1.45 system-ui, sans-serif; }
body { max-width: 68rem; margin: 1.5rem auto; padding: 0 1rem; overflow-wrap: anywhere; }
h1 { font-size: 1.5rem; } h2 { font-size: 1.15rem; margin-top: 2rem; }
table { border-collapse: collapse; }
th, td { padding: .15rem .8rem .15rem 0; text-align: left; vertical-align: top; }
th, .tight { white-space: nowrap; } .number { text-align: right; white-space: nowrap; }
.list tr { border-top: 1px solid #8884; } tr:target { background: #fc04; }
.violation { color: #d33; font-weight: bold; } .warning { color: #b70; }
.picture { position: relative; width: fit-content; max-width: 100%; overflow: hidden; margin: .5rem 0; }
.picture img { display: block; max-width: 100%; }
.picture .bits { position: absolute; top: 0; left: 0; max-width: none; opacity: .7; image-rendering: pixelated; }
#overlay:not(:checked) ~ .picture .bits { display: none; }
.scale { display: inline-block; width: 10rem; height: .8rem; }
.map { display: flex; flex-wrap: wrap; gap: 2px; }
.map a { min-width: 2.6rem; padding: .5rem 0; font-size: .75rem; text-align: center; color: #fff; text-decoration: none; }
.tables { display: flex; flex-wrap: wrap; gap: 1.5rem; }
.heat td { width: 2.2rem; height: 1.8rem; padding: 0; text-align: center; vertical-align: middle; font-size: .8rem; }
caption { text-align: left; padding-bottom: .3rem; }
</style>
)";

std::string escaped(std::string_view text) {
  std::string html;
  for (const char character : printable(text)) {
    const bool is_special = std::string_view("<>&\"'").find(character) != std::string_view::npos;
    html += is_special ? "&#" + to_string(int{character}) + ";" : std::string(1, character);
  }
  return html;
}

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

std::string css_heat(double amount) {
  const Colour colour = heat_colour(amount);
  return "rgb(" + to_string(colour[0]) + "," + to_string(colour[1]) + "," + to_string(colour[2]) + ")";
}

std::string heat_cell(const std::string& text, double amount) {
  return "<td style='background:" + css_heat(amount) + ";color:" + (amount > 0.6 ? "#000" : "#fff") + "'>" +
         text + "</td>";
}

Image first_channel(const Decoded16& decoded) {
  Image gray(decoded.image.width, decoded.image.height, PixelFormat::gray);
  for (std::size_t i = 0; i < gray.pixels.size(); ++i) {
    gray.pixels[i] =
        to_8_bits(decoded.image.samples[i * decoded.image.channels], (1U << decoded.precision) - 1);
  }
  return gray;
}

std::string picture_section(const Inspection& inspection) {
  // The page gets our own decoding, so that it shows damaged and CMYK files, and never a huge picture.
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
         "block costs:</label> 0 "
         "<span class='scale' style='background:linear-gradient(to right" +
         gradient + ")'></span> " + fixed(most, 0) +
         "\n<div class='picture'><img alt='The picture as it is stored' src='" +
         data_url("jpeg", encode(image.view(), {.quality = 92, .subsampling = Subsampling::s444})) +
         "'><img class='bits' alt='' style='width:" + fixed(800.0 * map.columns / inspection.width, 3) +
         "%;height:" + fixed(800.0 * map.rows / inspection.height, 3) + "%' src='" +
         data_url("png", stored_png({map.columns, map.rows}, heat, palette)) + "'></div>\n";
}

std::string findings_section(const Inspection& inspection, const std::vector<Finding>& findings) {
  std::string html = "<h2>Findings: " + verdict(findings) + "</h2>\n<table class='list'>\n";
  for (const Finding& finding : findings) {
    const auto after = std::ranges::upper_bound(inspection.parts, finding.offset, {},
                                                [](const Part& part) { return part.segment.offset; });
    html += "<tr><td class='number'><a href='#at" + to_string(std::prev(after)->segment.offset) + "'>" +
            to_string(finding.offset) + "</a></td><td class='tight " + name_of(finding.severity) + "'>" +
            name_of(finding.severity) + "</td><td class='tight'>" + escaped(finding.clause) + "</td><td>" +
            escaped(finding.message) + "</td></tr>\n";
  }
  return html + "</table>\n";
}

std::string segments_section(const Inspection& inspection) {
  const auto colour_of = [](const Part& part) {
    if (part.purpose == "picture") return "#2a6fb0";
    if (part.purpose == "headers and tables") return "#2d8155";
    return part.segment.kind == Segment::Kind::marker ? "#8552b0" : "#b4492d";
  };
  std::string map;
  std::string rows;
  for (const Part& part : inspection.parts) {
    const std::string offset = to_string(part.segment.offset);
    const std::string size = to_string(part.size());
    map.append("<a href='#at")
        .append(offset)
        .append("' title='")
        .append(size)
        .append(" bytes at ")
        .append(offset);
    map.append("' style='flex:")
        .append(size)
        .append(" 0 0;background:")
        .append(colour_of(part))
        .append("'>")
        .append(part.name)
        .append("</a>");
    rows.append("<tr id='at")
        .append(offset)
        .append("'><td class='number'>")
        .append(offset)
        .append("</td><td class='number'>")
        .append(size);
    rows.append("</td><th>")
        .append(part.name)
        .append("</th><td>")
        .append(escaped(describe(part)))
        .append("</td></tr>\n");
  }
  return "<h2>Where the bytes go</h2>\n<div class='map'>" + map +
         "</div>\n<h2>Segments</h2>\n<table class='list'><tr><th class='number'>Offset</th><th "
         "class='number'>Bytes</th><th>Segment</th><th>Fields</th></tr>\n" +
         rows + "</table>\n";
}

std::string tables_section(const Inspection& inspection) {
  const auto table_start = [](const std::string& title, const Part& part) {
    const std::string offset = to_string(part.segment.offset);
    return "<table class='heat'><caption>" + title + " at <a href='#at" + offset + "'>" + offset +
           "</a></caption>";
  };
  std::string html = "<h2>Quantization steps</h2>\n<div class='tables'>";
  inspection.for_each_table<QuantizationTable>([&](const Part& part, const QuantizationTable& table) {
    html += table_start(title_of(table), part);
    for (std::size_t i = 0; i < 64; ++i) {
      html += (i % 8 == 0 ? "<tr>" : "") +
              heat_cell(to_string(table.steps[i]), std::log2(table.steps[i] + 1) / 8);
    }
    html += "</table>\n";
  });
  html += "</div>\n<h2>Huffman codes of each length, 1 to 16 bits</h2>\n<div class='tables'>";
  inspection.for_each_table<HuffmanTable>([&](const Part& part, const HuffmanTable& table) {
    html += table_start(title_of(table), part);
    for (std::size_t i = 0; i < 16; ++i) {
      html += (i % 8 == 0 ? "<tr>" : "") +
              heat_cell(to_string(table.counts[i]), std::log2(table.counts[i] + 1) / 6);
    }
    html += "</table>\n";
  });
  return html + "</div>\n";
}

}  // namespace

std::string Report::html() const {
  const Inspection& inspection = *inspection_;
  std::string html = page_head + ("<title>" + escaped(inspection.name) + "</title></head><body>\n<h1>" +
                                  escaped(inspection.name) + "</h1>\n<table>\n");
  for (const auto& [label, value] : overview(inspection)) {
    html += "<tr><th>" + label + "</th><td>" + escaped(value) + "</td></tr>\n";
  }
  html += "</table>\n<h2>Picture</h2>\n";
  try {
    html += picture_section(inspection);
  } catch (const Error& error) {
    html += "<p>It cannot be shown: " + escaped(error.what()) + ".</p>\n";
  }
  if (inspection.findings) html += findings_section(inspection, *inspection.findings);
  return html + segments_section(inspection) + tables_section(inspection) + "</body></html>\n";
}

}  // namespace jfif::extras
