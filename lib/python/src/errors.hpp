// Failures and warnings, as the classes in _errors.py.
#pragma once

#include <jfif/error.hpp>
#include <span>

#include "interpreter.hpp"

namespace jfif::python {

/// Becomes TypeError. A wrong value of the right type is a jfif::Error.
class WrongType : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
  /// "`name` must be `expected`, not str"
  WrongType(std::string_view name, std::string_view expected, nb::handle given);
};

/// "`name` must be `expected`, not `given`"
[[nodiscard]] Error wrong_value(std::string_view name, std::string_view expected, std::string_view given);

[[noreturn]] void refuse_keyword(nb::handle given, std::span<const std::string_view> known);

/// Rethrows what is not about the call itself, such as KeyboardInterrupt.
[[nodiscard]] nb::object exception_for(const std::exception_ptr& failure);

/// What a call returns: its value, and the warnings that Python then issues where the caller stands.
[[nodiscard]] nb::tuple outcome(nb::handle value, std::span<const Warning> warnings = {},
                                std::span<const Warning> notes = {});

void bind_errors();

}  // namespace jfif::python
