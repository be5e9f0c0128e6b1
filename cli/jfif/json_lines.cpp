#include "jfif/json_lines.hpp"

#include "common/failure.hpp"
#include "os/terminal.hpp"

namespace jfif::cli {

void JsonLine::add(const char* name, const std::string& json) {
  text_.append(text_.empty() ? "{\"" : ",\"").append(name).append("\":").append(json);
}

void JsonLine::add_remarks(const char* name, std::span<const Warning> remarks) {
  std::string list;
  for (const Warning& remark : remarks) {
    JsonLine item;
    if (!remark.id.empty()) item.add_text("id", remark.id);
    item.add_text("message", remark.message);
    list.append(list.empty() ? "" : ",").append(item.text());
  }
  add(name, "[" + list + "]");
}

void JsonPrinter::print(const JsonLine& line) {
  const std::scoped_lock lock(mutex_);
  try {
    if (!failure_) print_data(line.text() + "\n");
  } catch (const FileError&) {
    failure_ = std::current_exception();
  }
}

void JsonPrinter::finish() const {
  if (failure_) std::rethrow_exception(failure_);
}

}  // namespace jfif::cli
