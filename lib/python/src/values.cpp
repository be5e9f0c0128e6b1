#include "values.hpp"

#include "input.hpp"

namespace jfif::python {
namespace {

nb::handle records_module;

std::string joined(std::span<const std::string_view> words, std::string_view quote) {
  std::string list;
  for (const std::string_view word : words) {
    list.append(list.empty() ? "" : ", ").append(quote).append(word).append(quote);
  }
  return list;
}

/// The index of a str among the words, or their count.
std::size_t find_word(nb::handle given, std::span<const std::string_view> words) {
  if (!nb::isinstance<nb::str>(given)) return words.size();
  Py_ssize_t size = 0;
  const char* text = PyUnicode_AsUTF8AndSize(given.ptr(), &size);
  if (text == nullptr) throw nb::python_error();
  const std::string_view word(text, static_cast<std::size_t>(size));
  return static_cast<std::size_t>(std::ranges::find(words, word) - words.begin());
}

/// Text and bytes can be iterated over, but that is never what was meant. Neither is a set's order.
bool is_sequence(nb::handle given) {
  PyObject* object = given.ptr();
  return PySequence_Check(object) != 0 && !PyUnicode_Check(object) && !PyBytes_Check(object);
}

nb::object whole_number(nb::handle given, std::string_view name) {
  if (PyIndex_Check(given.ptr()) == 0 || PyBool_Check(given.ptr())) throw WrongType(name, "an int", given);
  return checked(PyNumber_Index(given.ptr()));
}

/// Tables come as any file does. The options only borrow them, so the keywords keep their bytes.
void hold_tables(const nb::dict& keywords) {
  const nb::object tables = keywords.get("tables", nb::none());
  if (tables.is_none() || nb::isinstance<nb::bytes>(tables)) return;
  Input input(tables, {});
  input.wait();
  keywords["tables"] = to_python(input.bytes());
}

}  // namespace

std::string repr_of(nb::handle value) {
  return from_python<std::string>(nb::repr(value), "repr()");
}

nb::object record_class(const char* name) {
  return records_module.attr(name);
}

void bind_records() {
  records_module = nb::module_::import_("jfif._records").release();
}

nb::object to_python(std::string_view text) {
  // NOLINTNEXTLINE(bugprone-suspicious-stringview-data-usage): the size goes with it.
  return checked(PyUnicode_DecodeUTF8(text.data(), std::ssize(text), "surrogateescape"));
}

nb::object to_python(Bytes bytes) {
  return checked(PyBytes_FromStringAndSize(reinterpret_cast<const char*>(bytes.data()), std::ssize(bytes)));
}

void take(nb::handle given, std::string_view name, bool& value) {
  if (PyNumber_Check(given.ptr()) == 0) throw WrongType(name, "True or False", given);
  const auto number = from_python<double>(given, name);
  if (number != 0 && number != 1) throw wrong_value(name, "True or False", repr_of(given));
  value = number == 1;
}

// Every int has a narrower range, which the library names.
void take(nb::handle given, std::string_view name, int& value) {
  if (!nb::try_cast(whole_number(given, name), value)) value = -1;
}

void take(nb::handle given, std::string_view name, double& value) {
  if (PyNumber_Check(given.ptr()) == 0) throw WrongType(name, "a number", given);
  value = PyFloat_AS_DOUBLE(checked(PyNumber_Float(given.ptr())).ptr());
}

void take(nb::handle given, std::string_view name, std::string& value) {
  nb::object bytes = nb::borrow(given);
  if (nb::isinstance<nb::str>(given)) {
    bytes = checked(PyUnicode_AsEncodedString(given.ptr(), "utf-8", "surrogateescape"));
  }
  if (!Buffer::is_offered_by(bytes)) throw WrongType(name, "a str", given);
  const Buffer buffer(bytes);
  value.assign(buffer.bytes().begin(), buffer.bytes().end());
}

void take(nb::handle given, std::string_view name, std::vector<std::uint8_t>& value) {
  if (!Buffer::is_offered_by(given)) throw WrongType(name, "a bytes-like object", given);
  const Buffer buffer(given);
  value.assign(buffer.bytes().begin(), buffer.bytes().end());
}

void take(nb::handle given, std::string_view name, Bytes& value) {
  if (!nb::isinstance<nb::bytes>(given)) throw WrongType(name, "bytes", given);
  const auto bytes = nb::borrow<nb::bytes>(given);
  value = {static_cast<const std::uint8_t*>(bytes.data()), bytes.size()};
}

void take(nb::handle given, std::string_view name, Scale& value) {
  const auto fraction = from_python<double>(given, name);
  for (const Scale scale : {Scale::full, Scale::half, Scale::quarter, Scale::eighth}) {
    value = scale;
    if (fraction * static_cast<int>(scale) == 1) return;
  }
  throw wrong_value(name, "1, 1/2, 1/4 or 1/8", repr_of(given));
}

void take(nb::handle given, std::string_view name, Rotation& value) {
  const auto degrees = from_python<double>(given, name);
  for (int quarters = -3; quarters <= 3; ++quarters) {
    value = static_cast<Rotation>((quarters + 4) % 4);
    if (degrees == 90 * quarters) return;
  }
  throw wrong_value(name, "0, 90, 180 or 270 degrees", repr_of(given));
}

void take(nb::handle given, std::string_view name, Metadata& value) {
  take_record(given, name, value);
  drop_exif_signature(value.exif);
  if (!value.exif.empty() && !summarize_exif(value.exif)) {
    throw wrong_value("exif", "a TIFF header and its directories", "other bytes");
  }
}

void drop_exif_signature(std::vector<std::uint8_t>& exif) {
  constexpr std::array<std::uint8_t, 6> signature{'E', 'x', 'i', 'f', 0, 0};
  const auto [in_exif, in_signature] = std::ranges::mismatch(exif, signature);
  if (in_signature == signature.end()) exif.erase(exif.begin(), in_exif);
}

std::uint64_t take_whole_number(nb::handle given, std::string_view name, std::uint64_t most) {
  const nb::object number = whole_number(given, name);
  std::uint64_t value = 0;
  if (nb::try_cast(number, value) && value <= most) return value;
  const bool is_negative = number < nb::int_(0);
  throw wrong_value(name, is_negative ? "0 or more" : "at most " + std::to_string(most), repr_of(number));
}

std::size_t take_word(nb::handle given, std::string_view name, std::span<const std::string_view> words) {
  const std::size_t index = find_word(given, words);
  if (index < words.size()) return index;
  const std::string expected = "one of " + joined(words, "'");
  if (!nb::isinstance<nb::str>(given)) throw WrongType(name, expected, given);
  throw wrong_value(name, expected, repr_of(given));
}

nb::tuple take_items(nb::handle given, std::string_view name, std::optional<std::size_t> count) {
  if (!is_sequence(given)) throw WrongType(name, "a list", given);
  nb::tuple items(given);
  if (count && items.size() != *count) {
    throw wrong_value(name, "a list of " + std::to_string(*count), "of " + std::to_string(items.size()));
  }
  return items;
}

void take_fields(nb::handle given, std::string_view name, const char* class_name,
                 std::span<const std::string_view> fields, std::span<nb::object> values) {
  if (nb::isinstance<nb::dict>(given)) {
    hold_tables(nb::borrow<nb::dict>(given));
    std::ranges::fill(values, nb::none());
    for (const auto [key, value] : nb::borrow<nb::dict>(given)) {
      const std::size_t index = find_word(key, fields);
      if (index == fields.size()) refuse_keyword(key, fields);
      values[index] = nb::borrow(value);
    }
    return;
  }
  if (!nb::isinstance(given, record_class(class_name))) {
    throw WrongType(name, std::string("a jfif.") + class_name, given);
  }
  for (std::size_t i = 0; i < fields.size(); ++i) values[i] = given.attr(to_python(fields[i]));
}

void take_tuple(nb::handle given, std::string_view name, std::span<const std::string_view> fields,
                std::span<nb::object> values) {
  const auto expected = [fields] { return "(" + joined(fields, "") + ")"; };
  if (!is_sequence(given)) throw WrongType(name, expected(), given);
  const nb::tuple items(given);
  if (items.size() != fields.size()) throw wrong_value(name, expected(), repr_of(items));
  for (std::size_t i = 0; i < fields.size(); ++i) values[i] = items[i];
}

}  // namespace jfif::python
