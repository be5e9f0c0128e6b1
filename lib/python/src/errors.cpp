#include "errors.hpp"

#include <system_error>

#include "values.hpp"

namespace jfif::python {
namespace {

nb::handle errors_module;

std::string must_be(std::string_view name, std::string_view expected, std::string_view given) {
  return std::string(name).append(" must be ").append(expected).append(", not ").append(given);
}

void raise(nb::handle exception) {
  PyErr_SetObject(exception.type().ptr(), exception.ptr());
}

nb::object warning_of(const char* category, const Warning& warning) {
  return call(errors_module.attr(category), to_python(warning.message), to_python(warning.id), warning.offset,
              warning.first_lost_row, warning.lost_rows);
}

const char* category_of(const Warning& warning) {
  if (warning.is_damage()) return "DamageWarning";
  return warning.is_loss ? "LossWarning" : "JpegWarning";
}

}  // namespace

WrongType::WrongType(std::string_view name, std::string_view expected, nb::handle given)
    : std::runtime_error(must_be(name, expected, Py_TYPE(given.ptr())->tp_name)) {}

Error wrong_value(std::string_view name, std::string_view expected, std::string_view given) {
  return {ErrorCode::invalid_argument, must_be(name, expected, given)};
}

void refuse_keyword(nb::handle given, std::span<const std::string_view> known) {
  nb::list names;
  for (const std::string_view name : known) names.append(to_python(name));
  raise(call(errors_module.attr("unknown_keyword"), given, names));
  throw nb::python_error();
}

nb::object exception_for(const std::exception_ptr& failure) {
  try {
    std::rethrow_exception(failure);
  } catch (const Error& error) {
    const std::string_view code = Error(error.code(), "").id();
    return call(errors_module.attr("Error"), to_python(std::string_view(error.what())), to_python(code),
                to_python(error.id()), error.offset());
  } catch (const WrongType& error) {
    return call(PyExc_TypeError, to_python(std::string_view(error.what())));
  } catch (const std::system_error& error) {
    return call(PyExc_OSError, error.code().value(), to_python(error.code().message()));
  } catch (const std::bad_alloc&) {
    return call(PyExc_MemoryError);
  } catch (const nb::python_error& error) {
    if (!error.matches(PyExc_Exception)) throw;
    return nb::borrow(error.value());
  }
}

nb::tuple outcome(nb::handle value, std::span<const Warning> warnings, std::span<const Warning> notes) {
  nb::list all;
  for (const Warning& warning : warnings) all.append(warning_of(category_of(warning), warning));
  for (const Warning& note : notes) all.append(warning_of("NoteWarning", note));
  return nb::make_tuple(value, all);
}

void bind_errors() {
  errors_module = nb::module_::import_("jfif._errors").release();
  nb::register_exception_translator(
      [](const std::exception_ptr& failure, void*) { raise(exception_for(failure)); });
}

}  // namespace jfif::python
