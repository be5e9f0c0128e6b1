#include <cmath>

#include "bindings.hpp"
#include "values.hpp"

namespace jfif::python {
namespace {

Cancellation::Clock::time_point deadline_after(nb::handle timeout) {
  using Clock = Cancellation::Clock;
  constexpr double for_ever = 1e9;  // The clock would overflow not far beyond.
  const double seconds = from_python<std::optional<double>>(timeout, "timeout").value_or(for_ever);
  if (std::isnan(seconds)) throw wrong_value("timeout", "a number of seconds", repr_of(timeout));
  if (seconds >= for_ever) return Clock::time_point::max();
  return Clock::now() +
         std::chrono::duration_cast<Clock::duration>(std::chrono::duration<double>(std::max(seconds, 0.0)));
}

}  // namespace

void take(nb::handle given, std::string_view name, const Cancellation*& value) {
  if (!nb::isinstance<Cancellation>(given) || !nb::inst_ready(given))
    throw WrongType(name, "a jfif.Cancellation", given);
  value = nb::inst_ptr<Cancellation>(given);
}

void bind_cancellation(nb::module_& core) {
  nb::class_<Cancellation>(core, "Cancellation")
      .def(
          "__init__",
          [](Cancellation* room, nb::handle timeout) { new (room) Cancellation(deadline_after(timeout)); },
          anything<>)
      .def("cancel", &Cancellation::cancel)
      .def("is_cancelled", &Cancellation::is_cancelled);
}

}  // namespace jfif::python
