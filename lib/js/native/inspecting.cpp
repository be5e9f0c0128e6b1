// The export of the module that only inspects.
#include <jfif/extras/report.hpp>

#include "options.hpp"

namespace jfif::js {

extern "C" JFIF_EXPORT(inspect) Value jfif_js_inspect(Value bytes, Value given) {
  return guarded([&] {
    OptionReader take(given);
    std::string name;
    extras::ReportOptions options{.check = true};
    take("name", name);
    take("check", options.check);
    take("fingerprint", options.fingerprint);
    take("limits", options.limits);
    options.tables = take.tables();
    take.finish();
    const Copy file({bytes, "the file"});
    return written(extras::Report(name, file, options).json());
  });
}

}  // namespace jfif::js
