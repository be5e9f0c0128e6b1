#include "bindings.hpp"
#include "values.hpp"

NB_MODULE(_core, core) {
  using namespace jfif::python;
  // Daemon threads may rightly still hold objects at exit.
  nb::set_leak_warnings(false);
  nb::module_::import_("numpy");
  bind_errors();
  bind_records();

  core.attr("version") = to_python(jfif::version());
  core.def("instruction_set", [] { return to_python(jfif::instruction_set()); });
  core.def("default_threads", jfif::default_threads);
  bind_cancellation(core);
  bind_coefficients(core);
  bind_decoding(core);
  bind_encoding(core);
  bind_editing(core);
  bind_inspecting(core);
  bind_streams(core);
  bind_feeding(core);
}
