// The global interpreter lock (GIL), and calls into Python.
#pragma once

#include <nanobind/nanobind.h>

#include <chrono>
#include <thread>

namespace jfif::python {

namespace nb = nanobind;

/// How long the calling thread may wait before it looks for Ctrl-C again.
inline constexpr std::chrono::milliseconds signal_interval{50};

/// Makes a call of Python's C API that may take the GIL. Once the interpreter is exiting, that ends a daemon
/// thread by unwinding its stack, which C++ code does not survive. The thread sleeps instead, as it does by
/// itself from Python 3.14 on.
template <class Call>
auto sleeping_at_exit(Call call) noexcept {
  try {
    return call();
  } catch (...) {
    for (;;) std::this_thread::sleep_for(std::chrono::hours(1));
  }
}

/// `work` must not touch a Python object, except inside with_gil().
template <class Work>
auto without_gil(Work work) {
  struct Released {
    PyThreadState* state = PyEval_SaveThread();
    ~Released() {
      sleeping_at_exit([this] { PyEval_RestoreThread(state); });
    }
  } released;
  return work();
}

template <class Work>
auto with_gil(Work work) {
  struct Taken {
    PyGILState_STATE state = sleeping_at_exit(PyGILState_Ensure);
    ~Taken() { PyGILState_Release(state); }
  } taken;
  return work();
}

/// Owns what the C API has returned, or throws what it has raised.
inline nb::object checked(PyObject* result) {
  if (result == nullptr) throw nb::python_error();
  return nb::steal(result);
}

template <class... Arguments>
nb::object call(nb::handle function, const Arguments&... arguments) {
  const nb::tuple all = nb::make_tuple(arguments...);
  return checked(sleeping_at_exit([&] { return PyObject_CallObject(function.ptr(), all.ptr()); }));
}

/// Runs the handlers of signals that have come, and throws what they raise.
inline void check_signals() {
  if (sleeping_at_exit(PyErr_CheckSignals) != 0) throw nb::python_error();
}

}  // namespace jfif::python
