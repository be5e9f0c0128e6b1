#include <nlohmann/json.hpp>

#include "report/inspection.hpp"

namespace jfif::extras {
namespace {

using Json = nlohmann::ordered_json;

Json fields_of(const Malformed& malformed) {
  return {{"error", malformed.reason}};
}

Json fields_of(const FrameHeader& frame) {
  Json components = Json::array();
  for (const auto& [id, across, down, table] : frame.components) {
    components.push_back({{"id", id}, {"sampling_factor", {across, down}}, {"quantization_table", table}});
  }
  return {{"precision", frame.precision},
          {"number_of_lines", frame.height},
          {"samples_per_line", frame.width},
          {"components", components}};
}

Json fields_of(const ScanHeader& scan) {
  Json components = Json::array();
  for (const auto& [id, dc, ac] : scan.components) {
    components.push_back({{"component_id", id}, {"dc_table", dc}, {"ac_table", ac}});
  }
  return {{"components", components},
          {"spectral_selection", {scan.spectral_start, scan.spectral_end}},
          {"approximation", {scan.approximation_high, scan.approximation_low}}};
}

Json fields_of(const QuantizationTable& table) {
  Json rows = Json::array();
  for (std::size_t i = 0; i < 64; ++i) rows[i / 8].push_back(table.steps[i]);
  return {{"destination", table.slot}, {"precision", table.precision}, {"values", rows}};
}

Json fields_of(const HuffmanTable& table) {
  Json by_length = Json::array();
  auto next = table.symbols.begin();
  for (const std::uint8_t count : table.counts) {
    by_length.push_back(std::vector<int>(next, next + count));
    next += count;
  }
  return {{"class", table.is_ac ? "ac" : "dc"},
          {"destination", table.slot},
          {"standard", is_standard(table)},
          {"symbols", by_length}};
}

template <class Table>
Json fields_of(const std::vector<Table>& tables) {
  Json list = Json::array();
  for (const Table& table : tables) list.push_back(fields_of(table));
  return {{"tables", list}};
}

Json fields_of(const RestartInterval& interval) {
  return {{"restart_interval", interval.mcus}};
}

Json fields_of(const NumberOfLines& lines) {
  return {{"number_of_lines", lines.height}};
}

Json fields_of(const Density& density) {
  constexpr std::array units{"none", "inch", "centimetre", "unknown"};
  return {{"density_unit", units[std::min<std::size_t>(static_cast<std::size_t>(density.unit), 3)]},
          {"density", {density.x, density.y}}};
}

Json fields_of(const JfifHeader& jfif) {
  Json json{{"version", std::to_string(jfif.major_version) + "." + std::to_string(jfif.minor_version)}};
  json.update(fields_of(jfif.density));
  json["thumbnail_size"] = {jfif.thumbnail_width, jfif.thumbnail_height};
  return json;
}

Json fields_of(const AdobeHeader& adobe) {
  return {{"version", adobe.version},
          {"flags0", adobe.flags0},
          {"flags1", adobe.flags1},
          {"transform", adobe.transform}};
}

Json json_of(const Part& part) {
  const Segment& segment = part.segment;
  Json json{{"marker", part.name}, {"offset", segment.offset}, {"size", part.size()}};
  if (segment.kind == Segment::Kind::marker && segment.size >= 4) json["length"] = segment.size - 2;
  if (!part.format.empty()) json["format"] = part.format;
  if (segment.marker == com) json["data"] = text_of(segment.payload);
  const auto add_fields = [&](const auto& fields) {
    if constexpr (requires { fields_of(fields); }) json.update(fields_of(fields));
  };
  std::visit(add_fields, segment.fields);
  if (part.name == "SOS") {
    json.update(Json{{"data_offset", segment.offset + segment.size},
                     {"data_size", part.scan_bytes},
                     {"stuffed_bytes", part.scan.stuffed_bytes},
                     {"restart_markers", part.scan.restart_markers}});
  }
  return json;
}

Json fields_of(const std::vector<Finding>& findings) {
  Json json{{"valid", std::ranges::count(findings, Severity::violation, &Finding::severity) == 0},
            {"verdict", name_of(verdict_of(findings))},
            {"findings", Json::array()}};
  for (const Finding& finding : findings) {
    json["findings"].push_back({{"offset", finding.offset},
                                {"severity", name_of(finding.severity)},
                                {"clause", finding.clause},
                                {"rule", finding.rule},
                                {"message", finding.message}});
  }
  return json;
}

std::string text_for(const Json& json) {
  return json.dump(-1, ' ', true, Json::error_handler_t::replace);
}

}  // namespace

std::string Report::json() const {
  const Inspection& inspection = *inspection_;
  Json json{{"file", inspection.name}, {"size", inspection.file.size()}};
  if (inspection.first<FrameHeader>() != nullptr) {
    json.update(Json{{"width", inspection.width},
                     {"height", inspection.height},
                     {"process", inspection.process},
                     {"sampling", inspection.sampling}});
  }
  if (const auto quality = inspection.quality) {
    json.update(Json{{"quality", quality->value}, {"quality_is_exact", quality->is_exact}});
  }
  json.update(Json{{"huffman_tables", inspection.huffman_tables},
                   {"scans", inspection.scans},
                   {"restart_markers", inspection.restart_markers}});

  const Metadata& metadata = inspection.contents.metadata;
  if (const auto exif = summarize_exif(metadata.exif)) {
    json["exif"] = {{"size", metadata.exif.size()},
                    {"orientation", exif->orientation},
                    {"has_location", exif->has_location},
                    {"thumbnail_size", exif->thumbnail.size()},
                    {"is_adobe_rgb", inspection.summary.is_adobe_rgb}};
  }
  if (inspection.summary.density != Density{}) json.update(fields_of(inspection.summary.density));
  if (!metadata.icc_profile.empty()) {
    json["icc_profile"] = {{"size", metadata.icc_profile.size()}, {"name", inspection.profile_name}};
  }
  if (!metadata.xmp.empty()) json["xmp"] = {{"size", metadata.xmp.size()}};
  if (!inspection.summary.extended_xmp.empty())
    json["xmp"]["extended_size"] = inspection.summary.extended_xmp.size();
  for (const Embedded& each : inspection.summary.embedded) {
    json["embedded"].push_back({{"kind", name_of(each.kind)}, {"name", each.name}, {"size", each.size}});
  }
  for (const Attachment& each : inspection.contents.attachments) {
    json["attachments"].push_back(
        {{"kind", name_of(each.kind)}, {"offset", each.offset}, {"size", each.bytes.size()}});
  }
  for (const ListedPicture& picture : inspection.pictures) {
    json["pictures"].push_back({{"offset", picture.offset}, {"size", picture.size}});
  }
  for (const auto& [purpose, size] : inspection.bytes_by_purpose) json["bytes"][purpose] = size;
  if (inspection.findings) json.update(fields_of(*inspection.findings));
  if (!inspection.fingerprint.empty()) json["fingerprint"] = inspection.fingerprint;

  // One at a time, as a tree of them all would take ten times the memory of their text.
  std::string line = text_for(json);
  line.back() = ',';
  line += "\"segments\":[";
  for (const Part& part : inspection.parts) line.append(text_for(json_of(part))).append(",");
  line.back() = ']';
  return line.append("}\n");
}

}  // namespace jfif::extras
