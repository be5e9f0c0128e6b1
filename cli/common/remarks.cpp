#include "common/remarks.hpp"

#include <algorithm>

#include "common/terminal.hpp"

namespace jfif::cli {
namespace {

/// To the library, only what spoils rows is damage.
bool is_damage(const Warning& warning) {
  return warning.is_damage() || warning.id == "cut-attachment";
}

}  // namespace

void Remarks::add(const std::vector<Warning>& more_warnings, const std::vector<Warning>& more_notes) {
  std::ranges::copy(more_warnings, std::back_inserter(warnings));
  std::ranges::transform(more_notes, std::back_inserter(notes), &Warning::message);
}

void Remarks::add(const Remarks& more) {
  add(more.warnings);
  std::ranges::copy(more.notes, std::back_inserter(notes));
}

void Remarks::make_notes_of(std::string_view id) {
  for (const Warning& warning : warnings) {
    if (warning.id == id) note(warning.message);
  }
  std::erase_if(warnings, [&](const Warning& warning) { return warning.id == id; });
}

const Warning* Remarks::damage() const {
  const auto found = std::ranges::find_if(warnings, is_damage);
  return found != warnings.end() ? &*found : nullptr;
}

void Remarks::print(const std::string& name, bool quiet) const {
  const std::string lead = "jfif: " + name + ": ";
  for (const Warning& warning : warnings) {
    if (quiet && !is_damage(warning) && !warning.is_loss) continue;
    print_message(lead + (is_damage(warning) ? "damage" : "warning") +
                  (warning.offset == 0 ? "" : " at offset " + std::to_string(warning.offset)) + ": " +
                  warning.message + " [" + std::string(warning.id) + "]");
  }
  for (std::size_t i = 0; !quiet && i < notes.size(); ++i) print_message(lead + "note: " + notes[i]);
}

}  // namespace jfif::cli
