#include "report/wording.hpp"

#include "util/text.hpp"

namespace jfif::extras {
namespace {

using std::to_string;

template <class Range, class Words>
std::string joined(const Range& range, const char* separator, Words words) {
  std::string text;
  for (const auto& item : range) text += (text.empty() ? "" : separator) + words(item);
  return text;
}

std::string in_quotes(std::string_view text) {
  constexpr std::size_t longest = 200;
  return "\"" + std::string(text.substr(0, longest)) + (text.size() > longest ? "\"..." : "\"");
}

std::string words_for(const Density& density) {
  const std::string numbers = to_string(density.x) + "x" + to_string(density.y);
  switch (density.unit) {
    case DensityUnit::none: return "aspect ratio " + numbers;
    case DensityUnit::per_inch: return numbers + " dpi";
    case DensityUnit::per_centimetre: return numbers + " dots a centimetre";
  }
  return numbers + " in an unknown unit";
}

std::string words_for(const Malformed& malformed) {
  return "malformed: " + malformed.reason;
}

std::string words_for(const FrameHeader& frame) {
  return to_string(frame.width) + "x" + to_string(frame.height) + ", " + to_string(frame.precision) +
         " bits, " + joined(frame.components, ", ", [](const auto& component) {
           return "id " + to_string(component.id) + " " + to_string(component.horizontal_sampling) + "x" +
                  to_string(component.vertical_sampling) + " table " +
                  to_string(component.quantization_table);
         });
}

std::string words_for(const ScanHeader& scan) {
  return joined(scan.components, ", ",
                [](const auto& component) {
                  return "id " + to_string(component.id) + " DC" + to_string(component.dc_table) + " AC" +
                         to_string(component.ac_table);
                }) +
         "; spectrum " + to_string(scan.spectral_start) + "-" + to_string(scan.spectral_end) +
         ", approximation " + to_string(scan.approximation_high) + "/" + to_string(scan.approximation_low);
}

std::string words_for_lossless(const ScanHeader& scan) {
  const auto member = [](const auto& each) {
    return "id " + to_string(each.id) + " table " + to_string(each.dc_table);
  };
  return joined(scan.components, ", ", member) + "; predictor " + to_string(scan.spectral_start) +
         ", point transform " + to_string(scan.approximation_low);
}

// T.81 B.2.4.3
std::string words_for_conditioning(Bytes payload) {
  constexpr std::size_t most_tables = 8;
  std::string text;
  for (payload = slice(payload, 0, 2 * most_tables); payload.size() >= 2; payload = payload.subspan(2)) {
    const bool is_dc = payload[0] < 16;
    text.append(text.empty() ? "" : ", ").append(is_dc ? "DC" : "AC").append(to_string(payload[0] % 16));
    text += is_dc ? " bounds " + to_string(payload[1] % 16) + "-" + to_string(payload[1] / 16)
                  : " Kx " + to_string(payload[1]);
  }
  return text;
}

template <class Table>
std::string words_for(const std::vector<Table>& tables) {
  return joined(tables, ", ", [](const Table& table) { return title_of(table); });
}

std::string words_for(const RestartInterval& interval) {
  return interval.mcus == 0 ? "no restarts" : "restart every " + counted(interval.mcus, "MCU");
}

std::string words_for(const NumberOfLines& lines) {
  return "height " + to_string(lines.height);
}

std::string words_for(const JfifHeader& jfif) {
  const std::string thumbnail =
      ", thumbnail " + to_string(jfif.thumbnail_width) + "x" + to_string(jfif.thumbnail_height);
  return "version " + to_string(jfif.major_version) + (jfif.minor_version < 10 ? ".0" : ".") +
         to_string(jfif.minor_version) + ", " + words_for(jfif.density) +
         (jfif.thumbnail_width != 0 ? thumbnail : "");
}

std::string words_for(const AdobeHeader& adobe) {
  constexpr std::array transforms{"RGB or CMYK", "YCbCr", "YCCK", "unknown"};
  return "version " + to_string(adobe.version) + ", transform " + to_string(adobe.transform) + " (" +
         transforms[std::min<std::size_t>(adobe.transform, 3)] + ")";
}

std::string words_for(const ExifSummary& exif) {
  constexpr std::array turns{"upright",     "mirrored",
                             "upside down", "mirrored top to bottom",
                             "transposed",  "turn 90 degrees clockwise to view",
                             "transverse",  "turn 90 degrees anticlockwise to view"};
  return "orientation " + to_string(exif.orientation) + " (" +
         turns[static_cast<std::size_t>(exif.orientation - 1)] + "), " +
         (exif.has_location ? "has a GPS location" : "no location") +
         (exif.thumbnail.empty() ? "" : ", thumbnail of " + counted(exif.thumbnail.size(), "byte"));
}

std::string fields_in_words(const Part& part) {
  const Bytes payload = part.segment.payload;
  if (part.name == "trailing") {
    return has_at(payload, 0, "\xFF\xD8\xFF") ? "after EOI, starting with another JPEG" : "after EOI";
  }
  if (part.name == "stray" && !std::holds_alternative<Malformed>(part.segment.fields))
    return "not part of any segment";
  if (part.name == "fill") return "FF bytes before a marker";
  if (part.name == "unlisted") return "too many segments to list";
  if (part.format == "ICC") {
    return "chunk " + to_string(big_at(payload, 12, 1)) + " of " + to_string(big_at(payload, 13, 1));
  }
  if (const auto* scan = std::get_if<ScanHeader>(&part.segment.fields);
      scan != nullptr && part.is_in_lossless_frame) {
    return words_for_lossless(*scan);
  }
  if (part.name == "DAC") return words_for_conditioning(payload);
  const auto fields = [&](const auto& some) -> std::string {
    if constexpr (requires { words_for(some); }) return words_for(some);
    return part.segment.marker == com ? in_quotes(text_of(payload)) : "";
  };
  return std::visit(fields, part.segment.fields);
}

}  // namespace

std::string describe(const Part& part) {
  std::vector<std::string> pieces{
      part.name.starts_with("SOF") ? coding_process(part.segment.marker) : part.format,
      fields_in_words(part)};
  if (part.name == "SOS") {
    pieces.push_back(counted(part.scan_bytes, "byte") + " of data, " + to_string(part.scan.stuffed_bytes) +
                     " stuffed, " + counted(part.scan.restart_markers, "restart"));
  }
  std::erase(pieces, "");
  return joined(pieces, "; ", [](const std::string& piece) { return piece; });
}

std::vector<std::pair<std::string, std::string>> overview(const Inspection& inspection) {
  std::vector<std::pair<std::string, std::string>> rows;
  const Metadata& metadata = inspection.contents.metadata;
  if (const auto* frame = inspection.first<FrameHeader>()) {
    rows.emplace_back("Picture", to_string(inspection.width) + "x" + to_string(inspection.height) + ", " +
                                     counted(frame->components.size(), "component") + ", " +
                                     to_string(frame->precision) + " bits");
    rows.emplace_back("Process", inspection.process + ", " + counted(inspection.scans, "scan"));
    rows.emplace_back("Sampling", inspection.sampling);
  }
  if (const auto quality = inspection.quality) {
    rows.emplace_back("Quality", quality->is_exact
                                     ? to_string(quality->value) + " (exact: scaled annex K)"
                                     : "about " + to_string(quality->value) + " (estimate: custom tables)");
  }
  rows.emplace_back(
      "Huffman", inspection.huffman_tables == "none" ? "no tables" : inspection.huffman_tables + " tables");
  if (const auto* interval = inspection.first<RestartInterval>()) {
    rows.emplace_back("Restarts",
                      counted(inspection.restart_markers, "marker") + ", " + words_for(*interval));
  }
  if (const auto* jfif = inspection.first<JfifHeader>()) rows.emplace_back("JFIF", words_for(*jfif));
  if (const auto* adobe = inspection.first<AdobeHeader>()) rows.emplace_back("Adobe", words_for(*adobe));
  if (const auto exif = summarize_exif(metadata.exif)) {
    rows.emplace_back("Exif", words_for(*exif) + (inspection.summary.is_adobe_rgb ? ", Adobe RGB" : ""));
  }
  if (inspection.summary.density != Density{})
    rows.emplace_back("Density", words_for(inspection.summary.density));
  if (!metadata.icc_profile.empty()) {
    rows.emplace_back(
        "ICC", in_quotes(inspection.profile_name) + ", " + counted(metadata.icc_profile.size(), "byte"));
  }
  if (!metadata.xmp.empty()) {
    const std::size_t extended = inspection.summary.extended_xmp.size();
    rows.emplace_back("XMP", counted(metadata.xmp.size(), "byte") +
                                 (extended == 0 ? "" : ", and " + to_string(extended) + " of extended XMP"));
  }
  for (const Embedded& each : inspection.summary.embedded) {
    rows.emplace_back("Embedded", name_of(each.kind) + ": " + each.name + ", " + counted(each.size, "byte"));
  }
  for (const Attachment& each : inspection.contents.attachments) {
    rows.emplace_back("Attached",
                      name_of(each.kind) + ": " + counted(each.bytes.size(), "byte") + " at " +
                          to_string(each.offset) +
                          (each.index_number == 0 ? "" : ", MPF picture " + to_string(each.index_number)));
  }
  if (!inspection.pictures.empty()) {
    rows.emplace_back("MPF", counted(inspection.pictures.size(), "picture") + ": " +
                                 joined(inspection.pictures, ", ", [](const ListedPicture& picture) {
                                   return counted(picture.size, "byte") + " at " + to_string(picture.offset);
                                 }));
  }
  rows.emplace_back("Bytes", to_string(inspection.file.size()) + ": " +
                                 joined(inspection.bytes_by_purpose, ", ", [&](const auto& spent) {
                                   return spent.first + " " + to_string(spent.second) + " (" +
                                          fixed(100 * static_cast<double>(spent.second) /
                                                    static_cast<double>(inspection.file.size()),
                                                1) +
                                          "%)";
                                 }));
  return rows;
}

std::string title_of(const QuantizationTable& table) {
  return "table " + to_string(table.slot) + " (" + to_string(table.precision) + "-bit)";
}

std::string title_of(const HuffmanTable& table) {
  return (table.is_ac ? "AC" : "DC") + to_string(table.slot) + " (" +
         (is_standard(table) ? "standard" : counted(table.symbols.size(), "code")) + ")";
}

std::vector<Code> codes_of(const HuffmanTable& table) {
  const auto meaning = [&](int symbol) -> std::string {
    if (!table.is_ac) return "size " + to_string(symbol);
    if (symbol == 0xF0) return "16 zeros";
    if (symbol % 16 == 0) return symbol == 0 ? "end of block" : "end of band " + to_string(symbol / 16);
    return "run " + to_string(symbol / 16) + " size " + to_string(symbol % 16);
  };
  std::vector<Code> codes;
  std::uint32_t code = 0;
  for (std::size_t length = 1; length <= 16; ++length, code *= 2) {
    for (std::size_t i = 0; i < table.counts[length - 1]; ++i, ++code) {
      std::string bits;
      for (std::size_t bit = length; bit-- > 0;) bits += (code >> bit & 1) != 0 ? '1' : '0';
      codes.push_back({bits, meaning(table.symbols[codes.size()])});
    }
  }
  return codes;
}

std::string verdict(const std::vector<Finding>& findings) {
  const auto count = std::ranges::count(findings, Severity::violation, &Finding::severity);
  const Verdict worst = verdict_of(findings);
  if (worst == Verdict::unchecked) return "unchecked, as its data is not read; no violations in its segments";
  if (count == 0) return name_of(worst) + ", no violations";
  return counted(static_cast<std::uint64_t>(count), "violation") + " (" + name_of(worst) + ")";
}

}  // namespace jfif::extras
