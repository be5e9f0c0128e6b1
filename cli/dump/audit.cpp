#include "dump/audit.hpp"

#include <numeric>

#include "common/extras.hpp"
#include "util/verdicts.hpp"

namespace jfif::cli {
namespace {

/// A spreadsheet would run what starts as a formula does, and make a number or a date of what looks like one.
bool stays_text(const std::string& cell) {
  const std::size_t start = cell.find_first_not_of(' ');
  return start == std::string::npos ||
         (std::string_view("=+-@'").find(cell[start]) == std::string_view::npos &&
          cell.find_first_not_of("0123456789 .,:/-+%eE") != std::string::npos);
}

/// RFC 4180. Spreadsheets in many languages split at semicolons too.
std::string csv_cell(std::string_view text) {
  std::string cell = printable(text);
  if (!stays_text(cell)) cell.insert(0, "'");
  if (cell.find_first_of("\",;") == std::string::npos) return cell;
  std::string quoted = "\"";
  for (const char letter : cell) quoted.append(letter == '"' ? 2 : 1, letter);
  return quoted + '"';
}

}  // namespace

AuditEntry AuditEntry::of(std::string file, std::span<const Finding> findings, std::string fingerprint) {
  AuditEntry entry{std::move(file), verdict_of(findings), std::move(fingerprint)};
  if (entry.verdict == jfif::Verdict::valid) return entry;
  const Finding& worst = *std::ranges::find(findings, entry.verdict, &Finding::verdict);
  entry.rule = worst.rule;
  entry.reason = worst.message;
  return entry;
}

std::string AuditEntry::text(bool with_fingerprint, bool with_colour) const {
  constexpr std::array styles{"32", "36", "33", "1;31", "1;31"};
  std::string line = padded_right(name_of(verdict), 15);
  if (with_colour) line = "\033[" + (styles[static_cast<std::size_t>(verdict)] + ("m" + line)) + "\033[0m";
  if (with_fingerprint) line += padded_right(fingerprint.empty() ? "-" : fingerprint, 66);
  return line + printable(reason.empty() ? file : file + ": " + reason + " [" + std::string(rule) + "]") +
         "\n";
}

std::string AuditEntry::csv() const {
  return csv_cell(file) + "," + name_of(verdict) + "," + fingerprint + "," + csv_cell(rule) + "," +
         csv_cell(reason) + "\n";
}

std::string VerdictCounts::in_words() const {
  std::string words = counted(std::accumulate(counts_.begin(), counts_.end(), std::size_t{0}), "file") + ":";
  for (std::size_t i = 0; i < counts_.size(); ++i) {
    if (i == 0 || counts_[i] != 0)
      words += (i == 0 ? " " : ", ") + std::to_string(counts_[i]) + " " + verdict_names[i];
  }
  return words;
}

}  // namespace jfif::cli
