#include "report/inspection.hpp"

#include <cmath>
#include <map>

#include "report/application_data.hpp"

namespace jfif::extras {
namespace {

Part part_for(Segment segment) {
  Part part{std::move(segment), "", "", "other"};
  const std::uint8_t code = part.segment.marker;
  switch (part.segment.kind) {
    case Segment::Kind::fill: part.name = "fill"; return part;
    case Segment::Kind::trailing:
      part.name = "trailing";
      part.purpose = "trailing data";
      return part;
    case Segment::Kind::marker: part.name = marker_name(code); break;
    default: part.name = "stray"; return part;
  }
  if (part.name.starts_with("APP")) part.format = application_format(part.segment);
  if (part.name == "SOS") {
    part.purpose = "picture";
  } else if (code == com) {
    part.purpose = "comments";
  } else if (part.format.empty() || part.format == "JFIF" || part.format == "Adobe") {
    part.purpose = "headers and tables";
  } else {
    part.purpose = part.format.starts_with("unknown") ? "other metadata" : part.format;
  }
  return part;
}

std::vector<Part> parts_of(Bytes file) {
  // A segment can be two bytes and a table 17, and each takes hundreds to describe. No real file comes near
  // these.
  constexpr std::size_t most_parts = 50'000;
  constexpr std::size_t most_field_bytes = 256 << 10;
  std::size_t field_bytes = 0;
  std::vector<Part> parts;
  SegmentReader reader(file);
  while (std::optional<Segment> segment = reader.next()) {
    if (const auto* scan = std::get_if<ScanStatistics>(&segment->fields)) {
      parts.back().scan_bytes = segment->size;
      parts.back().scan = *scan;
    } else if (parts.size() < most_parts && field_bytes < most_field_bytes) {
      if (!std::holds_alternative<std::monostate>(segment->fields)) field_bytes += segment->payload.size();
      parts.push_back(part_for(std::move(*segment)));
    } else {
      parts.push_back(
          {{.kind = Segment::Kind::stray, .offset = segment->offset, .size = file.size() - segment->offset},
           "unlisted",
           "",
           "other"});
      break;
    }
  }
  return parts;
}

std::string sampling_name(const FrameHeader& frame) {
  const auto& components = frame.components;
  if (components.size() == 1) return "gray";
  std::string factors;
  for (const auto& component : components) {
    factors += (factors.empty() ? "" : ",") + std::to_string(component.horizontal_sampling) + "x" +
               std::to_string(component.vertical_sampling);
  }
  const auto is_ratio = [&](std::size_t c, int across, int down) {
    return components[0].horizontal_sampling == across * components[c].horizontal_sampling &&
           components[0].vertical_sampling == down * components[c].vertical_sampling;
  };
  if (components.size() != 3 && (components.size() != 4 || !is_ratio(3, 1, 1))) return factors;
  const std::map<std::string, std::pair<int, int>> names{{"4:4:4", {1, 1}}, {"4:2:2", {2, 1}},
                                                         {"4:4:0", {1, 2}}, {"4:2:0", {2, 2}},
                                                         {"4:1:1", {4, 1}}, {"4:1:0", {4, 2}}};
  for (const auto& [name, ratio] : names) {
    if (is_ratio(1, ratio.first, ratio.second) && is_ratio(2, ratio.first, ratio.second)) return name;
  }
  return factors;
}

/// The quality whose tables are nearest to the frame's, by the ratios of their steps.
std::optional<Quality> estimate_quality(const Inspection& inspection, const FrameHeader& frame) {
  std::map<int, QuantizationSteps> tables;
  const auto add = [&](const Part&, const QuantizationTable& table) {
    tables.emplace(table.slot, table.steps);
  };
  inspection.for_each_table<QuantizationTable>(add);
  if (!inspection.given_tables.empty()) {
    Inspection::for_each_table_in<QuantizationTable>(parts_of(inspection.given_tables), add);
  }
  const auto luma =
      frame.components.empty() ? tables.end() : tables.find(frame.components[0].quantization_table);
  if (luma == tables.end()) return std::nullopt;

  Quality best;
  double least_distance = INFINITY;
  for (int quality = 100; quality >= 1; --quality) {
    const std::array standard{standard_steps(quality, false), standard_steps(quality, true)};
    const bool is_exact =
        luma->second == standard[0] && std::ranges::all_of(frame.components, [&](const auto& component) {
          const auto table = tables.find(component.quantization_table);
          return table != tables.end() && std::ranges::count(standard, table->second) != 0;
        });
    if (is_exact) return Quality{quality, true};
    double distance = 0;
    for (std::size_t i = 0; i < 64; ++i) {
      distance += std::pow(std::log((luma->second[i] + 0.5) / (standard[0][i] + 0.5)), 2);
    }
    if (distance < least_distance) best.value = quality;
    least_distance = std::min(distance, least_distance);
  }
  return best;
}

std::string fingerprint_if_whole(Bytes file, const ReportOptions& options) try {
  return fingerprint(file, {.limits = options.limits, .tables = options.tables});
} catch (const Error& error) {
  if (error.code() == ErrorCode::limit_exceeded) throw;
  return {};
}

}  // namespace

Inspection::Inspection(std::string file_name, Bytes bytes, const ReportOptions& options)
    : name(std::move(file_name)),
      file(bytes),
      limits(options.limits),
      given_tables(options.tables),
      parts(parts_of(bytes)),
      contents(read_contents(bytes, limits)),
      summary(summarize(contents.metadata)),
      huffman_tables("none"),
      profile_name(profile_description(contents.metadata.icc_profile)) {
  std::map<std::string, std::uint64_t> spent;
  bool is_lossless = false;
  for (Part& part : parts) {
    if (part.name.starts_with("SOF"))
      is_lossless = coding_process(part.segment.marker).find("lossless") != std::string::npos;
    part.is_in_lossless_frame = is_lossless;
    spent[part.purpose] += part.size();
    scans += part.name == "SOS" ? 1U : 0U;
    restart_markers += part.scan.restart_markers;
    if (part.format == "MPF" && pictures.empty()) pictures = listed_pictures(part.segment);
    if (part.name.starts_with("SOF") && process.empty()) process = coding_process(part.segment.marker);
  }
  if (std::ranges::count(parts, "DHP", &Part::name) != 0 && !process.starts_with("hierarchical")) {
    process = "hierarchical " + process;
  }
  for (const auto& [purpose, size] : spent) {
    const auto is_smaller = [least = size](const auto& each) { return each.second < least; };
    bytes_by_purpose.emplace(std::ranges::find_if(bytes_by_purpose, is_smaller), purpose, size);
  }

  for_each_table<HuffmanTable>([&](const Part&, const HuffmanTable& table) {
    huffman_tables = huffman_tables != "custom" && is_standard(table) ? "standard" : "custom";
  });
  if (const auto* frame = first<FrameHeader>()) {
    const auto* lines = first<NumberOfLines>();
    width = frame->width;
    height = lines != nullptr && lines->height != 0 ? lines->height : frame->height;
    sampling = sampling_name(*frame);
    quality = estimate_quality(*this, *frame);
  }
  if (options.check) findings = check_with_tables(file, given_tables, limits);
  if (options.fingerprint) fingerprint = fingerprint_if_whole(file, options);
}

Report::Report(std::string name, Bytes file, const ReportOptions& options)
    : inspection_(std::make_unique<Inspection>(std::move(name), file, options)) {}

Report::Report(Report&&) noexcept = default;
Report& Report::operator=(Report&&) noexcept = default;
Report::~Report() = default;

std::span<const Finding> Report::findings() const {
  return inspection_->findings ? *inspection_->findings : std::span<const Finding>();
}

const std::string& Report::fingerprint() const {
  return inspection_->fingerprint;
}

Report::Ending Report::ending() const {
  const std::vector<Part>& parts = inspection_->parts;
  if (std::ranges::count(parts, "EOI", &Part::name) != 0 || parts.back().name == "unlisted")
    return Ending::complete;
  return std::ranges::any_of(parts, &Part::scan_bytes) ? Ending::without_eoi : Ending::before_picture;
}

std::string name_of(Severity severity) {
  return std::array{"note", "warning", "violation"}[static_cast<std::size_t>(severity)];
}

std::string name_of(Attachment::Kind kind) {
  return std::array{"data", "padding", "video", "sound", "picture", "preview", "gain map", "depth map"}
      [static_cast<std::size_t>(kind)];
}

}  // namespace jfif::extras
