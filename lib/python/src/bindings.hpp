// The parts of jfif._core. _core.pyi lists their functions, which all take their arguments as they come, so
// that values.hpp can say what is wrong with them.
#pragma once

#include "interpreter.hpp"

namespace jfif::python {

/// Left to itself, nanobind would refuse None.
template <class = void>
inline constexpr auto anything = nb::arg().none();

template <class Result, class... Arguments>
void define(nb::module_& core, const char* name, Result (*function)(Arguments...)) {
  core.def(name, function, anything<Arguments>...);
}

void bind_cancellation(nb::module_& core);
void bind_coefficients(nb::module_& core);
void bind_decoding(nb::module_& core);
void bind_encoding(nb::module_& core);
void bind_editing(nb::module_& core);
void bind_feeding(nb::module_& core);
void bind_inspecting(nb::module_& core);
void bind_streams(nb::module_& core);

}  // namespace jfif::python
