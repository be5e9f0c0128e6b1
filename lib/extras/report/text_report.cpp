
#include "report/wording.hpp"
#include "util/text.hpp"

namespace jfif::extras {
namespace {

class TextReport {
 public:
  TextReport(const Inspection& inspection, TextOptions options)
      : inspection_(inspection), options_(options) {}

  std::string write() && {
    text_ = styled(bold, printable(inspection_.name)) +
            (inspection_.findings ? ": " + verdict(*inspection_.findings) : "") + "\n";
    if (options_.with_segments) write_segments();
    if (options_.with_tables) write_tables();
    if (inspection_.findings) write_findings(*inspection_.findings);
    return std::move(text_);
  }

 private:
  static constexpr const char* bold = "1";
  static constexpr const char* faint = "2";
  static constexpr const char* red = "31";
  static constexpr const char* yellow = "33";
  static constexpr const char* cyan = "36";

  std::string styled(const char* style, const std::string& text) const {
    return options_.with_colour ? "\033[" + std::string(style) + "m" + text + "\033[0m" : text;
  }

  void line(std::string text) {
    text.erase(text.find_last_not_of(' ') + 1);
    text_ += text + "\n";
  }

  void write_segments() {
    for (const auto& [label, value] : overview(inspection_)) {
      line("  " + styled(faint, padded_right(label, 10)) + printable(value));
    }
    line("\n" + styled(faint, "    Offset      Bytes  Segment   Fields"));
    for (const Part& part : inspection_.parts) {
      const bool is_odd = part.segment.kind != Segment::Kind::marker ||
                          std::holds_alternative<Malformed>(part.segment.fields);
      line(padded_left(std::to_string(part.segment.offset), 10) +
           padded_left(std::to_string(part.size()), 11) + "  " +
           styled(is_odd ? yellow : cyan, padded_right(part.name, 10)) + printable(describe(part)));
    }
  }

  void write_tables() {
    const auto heading = [&](const std::string& title, const Part& part) {
      line("\n  " + styled(bold, title + " at " + std::to_string(part.segment.offset)));
    };
    inspection_.for_each_table<QuantizationTable>([&](const Part& part, const QuantizationTable& table) {
      heading("Quantization " + title_of(table), part);
      for (std::size_t i = 0; i < 64; ++i) {
        text_ += padded_left(std::to_string(table.steps[i]), 6) + (i % 8 == 7 ? "\n" : "");
      }
    });
    inspection_.for_each_table<HuffmanTable>([&](const Part& part, const HuffmanTable& table) {
      heading("Huffman table " + title_of(table), part);
      const std::vector<Code> codes = codes_of(table);
      const std::size_t rows = (codes.size() + 2) / 3;
      for (std::size_t row = 0; row < rows; ++row) {
        std::string text = "    ";
        for (std::size_t i = row; i < codes.size(); i += rows) {
          text += padded_right(codes[i].bits, 17) + padded_right(codes[i].meaning, 16);
        }
        line(text);
      }
    });
  }

  void write_findings(const std::vector<Finding>& findings) {
    if (!findings.empty() && (options_.with_segments || options_.with_tables)) line("");
    for (const Finding& finding : findings) {
      const char* style = std::array{faint, yellow, red}[static_cast<std::size_t>(finding.severity)];
      line(padded_left(std::to_string(finding.offset), 10) + "  " +
           styled(style, padded_right(name_of(finding.severity), 11)) +
           padded_right(std::string(finding.clause), 14) + printable(finding.message) +
           styled(faint, " [" + std::string(finding.rule) + "]"));
    }
  }

  const Inspection& inspection_;
  TextOptions options_;
  std::string text_;
};

}  // namespace

std::string Report::text(const TextOptions& options) const {
  return TextReport(*inspection_, options).write();
}

}  // namespace jfif::extras
