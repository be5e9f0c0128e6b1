// The export that only the page's module has.
#include <jfif/extras/report.hpp>

#include "values.hpp"

namespace jfif::js {

extern "C" JFIF_EXPORT(report) Value jfif_js_report(Value bytes, Value file_name) {
  return guarded([&]() -> Value {
    std::string name;
    read({file_name, "the name"}, name);
    const Copy file({bytes, "the file"});
    const extras::Report report(name, file, {.check = true});
    ObjectWriter extracts;
    for (const auto& [extract_name, content] : report.extracts()) extracts(extract_name, content);
    return ObjectWriter()("html", report.html())("json", report.json())("extracts", Value(extracts));
  });
}

}  // namespace jfif::js
