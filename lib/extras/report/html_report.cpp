#include <cmath>

#include "report/exif_fields.hpp"
#include "report/html_pictures.hpp"
#include "report/html_text.hpp"
#include "report/wording.hpp"

namespace jfif::extras {
namespace {

using std::to_string;

// The web page in lib/js takes <main> and the second <style>, so all of those rules stay inside .report.
constexpr const char* page_head = R"(<!doctype html>
<html lang="en"><head><meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; img-src data:; style-src 'unsafe-inline'">
<meta name="viewport" content="width=device-width, initial-scale=1">
<style>
:root { color-scheme: light dark; font: 15px/1.5 system-ui, sans-serif; }
body { max-width: 68rem; margin: 1.5rem auto; padding: 0 1rem; }
</style>
<style id="report-style">
.report { overflow-wrap: anywhere; }
.report h1 { font-size: 1.4rem; margin: 0 0 .75rem; }
.report h2 { font-size: 1.1rem; margin: 2rem 0 .6rem; }
.report table { border-collapse: collapse; font-variant-numeric: tabular-nums; }
.report th, .report td { padding: .2rem .9rem .2rem 0; text-align: left; vertical-align: top; }
.report th { font-weight: 600; }
.report th, .report .tight, .report .number { white-space: nowrap; }
.report .number { text-align: right; }
.report .list { width: 100%; } .report .list tr { border-top: 1px solid #8884; } .report tr:target { background: #fc04; }
.report .violation, .report .warning { font-weight: 600; }
.report .violation { color: color-mix(in srgb, #f33 70%, currentColor); }
.report .warning { color: color-mix(in srgb, #d80 70%, currentColor); }
.report .notice { --tint: #d80; margin: .5rem 0; padding: .7rem 1rem; border-radius: .4rem;
  border-left: .3rem solid var(--tint); background: color-mix(in srgb, var(--tint) 13%, transparent); }
.report .valid { --tint: #2a5; } .report .damaged, .report .unreadable { --tint: #e33; } .report .aside { --tint: #888; }
.report .columns { display: grid; grid-template-columns: repeat(auto-fit, minmax(min(100%, 28rem), 1fr)); gap: 0 2rem; }
.report .picture { position: relative; width: fit-content; max-width: 100%; overflow: hidden; margin: .5rem 0; }
.report img { display: block; max-width: 100%; }
.report .bits { position: absolute; top: 0; left: 0; max-width: none; opacity: .7; image-rendering: pixelated; }
.report #overlay:not(:checked) ~ .picture .bits { display: none; }
.report .scale { display: inline-block; width: 8rem; height: .8rem; }
.report .map { display: flex; }
.report .map a { min-width: 0; height: 2.2rem; overflow: hidden; box-shadow: inset -1px 0 #fff6; color: #fff;
  font: .75rem/2.2rem system-ui, sans-serif; text-align: center; text-decoration: none; overflow-wrap: normal; }
.report .map a::before { content: ""; display: inline-block; } /* A label that does not fit wraps out of sight. */
.report .tables { display: flex; flex-wrap: wrap; gap: 1.5rem; }
.report .heat td { width: 2.2rem; height: 1.8rem; padding: 0; text-align: center; vertical-align: middle; font-size: .8rem; }
.report caption { text-align: left; padding-bottom: .3rem; }
.report figure { margin: 0 0 .75rem; } .report figcaption { font-size: .85rem; }
.report summary { cursor: pointer; }
.report pre { margin: .4rem 0; font-size: .8rem; white-space: pre-wrap; }
.report .hex { width: 0; min-width: 100%; overflow-x: auto; white-space: pre; }
@media (max-width: 40rem) {
  .report .list tr { display: flex; flex-wrap: wrap; } .report .list .wide { flex-basis: 100%; min-width: 0; padding-top: 0; }
  .report .segments tr:first-child { display: none; } .report .segments th { order: -1; }
  .report .segments td:nth-child(1)::before { content: "at "; } .report .segments td:nth-child(2)::after { content: " bytes"; }
}
</style>
)";

std::string heat_cell(const std::string& text, double amount) {
  return "<td style='background:" + css_heat(amount) + ";color:" + (amount > 0.6 ? "#000" : "#fff") + "'>" +
         text + "</td>";
}

std::string verdict_notice(const std::vector<Finding>& findings) {
  constexpr std::array sentences{
      "This is a valid JPEG file.</b> It keeps to the standard, and its picture is whole.",
      "Its segments are valid.</b> Its picture is of a rare kind that is not read, and so is unchecked.",
      "This file breaks the standard.</b> Its picture shows no damage, but a strict reader may refuse it.",
      "This file is damaged.</b> Some of its picture, or of what is attached to it, is lost.",
      "This file is unreadable.</b> No picture can be had from it."};
  const Verdict worst = verdict_of(findings);
  return "<p class='notice " + name_of(worst) + "'><b>" + sentences[static_cast<std::size_t>(worst)] +
         "</p>\n";
}

/// By what --strip-location would remove, so that the two cannot disagree.
std::string location_notice(const Inspection& inspection) {
  const Change change{.size = {1, 1}, .limits = inspection.limits, .strip_location = true};
  if (const std::string position = exif_position(inspection.contents.metadata.exif); !position.empty()) {
    return "<p class='notice location'><b>It tells where it was taken:</b> " + escaped(position) + ".</p>\n";
  }
  if (!needs_stripping(inspection.contents, change)) return {};
  if (std::ranges::count(adapt(inspection.contents, change).notes, "location-removed", &Warning::id) != 0) {
    return "<p class='notice location'><b>It may tell where it was taken.</b> Its metadata has fields for a "
           "location.</p>\n";
  }
  return "<p class='notice aside'>No location was found, but it has data that could hide one, such as maker "
         "notes or a video.</p>\n";
}

std::string table_of(const std::vector<std::pair<std::string, std::string>>& rows) {
  std::string html = "<table>\n";
  for (const auto& [label, value] : rows)
    html += "<tr><th>" + label + "</th><td>" + escaped(value) + "</td></tr>\n";
  return html + "</table>\n";
}

std::string metadata_section(const Inspection& inspection) {
  constexpr std::size_t most_comments = 50;
  constexpr std::size_t longest_comment = 2000;
  const Metadata& metadata = inspection.contents.metadata;
  std::vector rows = exif_fields(metadata.exif);
  for (const std::string& comment :
       std::span(metadata.comments).first(std::min(metadata.comments.size(), most_comments))) {
    rows.emplace_back("Comment",
                      comment.substr(0, longest_comment) + (comment.size() > longest_comment ? "..." : ""));
  }
  std::string xmp;
  for (std::string_view rest = metadata.xmp; !rest.empty();) {
    const std::string_view line = rest.substr(0, rest.find_first_of("\r\n"));
    if (line.find_first_not_of(' ') != std::string_view::npos) xmp += escaped(line) + "\n";
    rest.remove_prefix(std::min(line.size() + 1, rest.size()));
  }
  if (rows.empty() && xmp.empty()) return {};
  return "<h2>Metadata</h2>\n" + table_of(rows) +
         (xmp.empty() ? "" : "<details><summary>XMP</summary><pre>" + xmp + "</pre></details>\n");
}

/// The first of the part's bytes, 16 to a line.
std::string hex_dump(Bytes file, const Part& part) {
  constexpr std::string_view digits = "0123456789abcdef";
  const Bytes shown = slice(slice(file, part.segment.offset, part.size()), 0, 512);
  std::string lines;
  for (std::size_t at = 0; at < shown.size(); at += 16) {
    std::string hex;
    std::string letters;
    for (const std::uint8_t byte : slice(shown, at, 16)) {
      hex += {digits[byte / 16], digits[byte % 16], ' '};
      letters += byte >= ' ' && byte <= '~' ? static_cast<char>(byte) : '.';
    }
    lines += padded_left(to_string(part.segment.offset + at), 8) + "  " + padded_right(hex, 49) +
             escaped(letters) + "\n";
  }
  if (shown.size() < part.size()) lines += "and " + counted(part.size() - shown.size(), "more byte");
  return "<pre class='hex'>" + lines + "</pre>";
}

std::string findings_section(const Inspection& inspection, const std::vector<Finding>& findings) {
  std::string html = "<h2>Findings: " + verdict(findings) + "</h2>\n<table class='list'>\n";
  for (const Finding& finding : findings) {
    const auto after = std::ranges::upper_bound(inspection.parts, finding.offset, {},
                                                [](const Part& part) { return part.segment.offset; });
    html += "<tr><td class='number'><a href='#at" + to_string(std::prev(after)->segment.offset) + "'>" +
            to_string(finding.offset) + "</a></td><td class='tight " + name_of(finding.severity) + "'>" +
            name_of(finding.severity) + "</td><td class='tight'>" + escaped(finding.clause) +
            "</td><td class='wide'>" + escaped(finding.message) + "</td></tr>\n";
  }
  return html + "</table>\n";
}

std::string segments_section(const Inspection& inspection) {
  const auto colour_of = [](const Part& part) {
    if (part.purpose == "picture") return "#2a6fb0";
    if (part.purpose == "headers and tables") return "#2d8155";
    return part.segment.kind == Segment::Kind::marker ? "#8552b0" : "#b4492d";
  };
  constexpr std::ptrdiff_t most_with_bytes = 500;
  std::string map;
  std::string rows;
  for (const Part& part : inspection.parts) {
    const std::string offset = to_string(part.segment.offset);
    const std::string size = to_string(part.size());
    map.append("<a tabindex='-1' href='#at")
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
    const std::string fields = escaped(describe(part));
    rows.append("</td><th>").append(part.name).append("</th><td class='wide'>");
    if (&part - inspection.parts.data() < most_with_bytes) {
      rows.append("<details><summary>")
          .append(fields.empty() ? "no fields" : fields)
          .append("</summary>")
          .append(hex_dump(inspection.file, part))
          .append("</details>");
    } else {
      rows.append(fields);
    }
    rows.append("</td></tr>\n");
  }
  return "<h2>Where the bytes go</h2>\n<div class='map'>" + map +
         "</div>\n<h2>Segments</h2>\n<table class='list segments'><tr><th class='number'>Offset</th><th "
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
  const std::string name = escaped(inspection.name);
  std::string html =
      page_head + ("<title>" + name + "</title></head><body><main class='report'>\n<h1>" + name + "</h1>\n");
  if (inspection.findings) html += verdict_notice(*inspection.findings);
  html += location_notice(inspection);
  if (inspection.findings) html += findings_section(inspection, *inspection.findings);
  html += "<div class='columns'><section><h2>Overview</h2>\n" + table_of(overview(inspection));
  html += "</section><section>" + picture_section(inspection) + "</section></div>\n";
  html += metadata_section(inspection);
  html += previews_section(inspection, extracts());
  html += segments_section(inspection);
  return html + tables_section(inspection) + "</main></body></html>\n";
}

}  // namespace jfif::extras
