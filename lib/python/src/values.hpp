// Converts options and results between Python and the library, by the tables in records.hpp.
#pragma once

#include "errors.hpp"
#include "records.hpp"

namespace jfif::python {

using Bytes = std::span<const std::uint8_t>;

template <class T>
concept IsRecord = requires { Record<T>::field_names; };
template <class T>
concept IsChoice = requires { Choice<T>::words; };
/// Records that are written as plain tuples.
template <class T>
concept IsTuple = std::same_as<T, Size> || std::same_as<T, Rectangle> || std::same_as<T, Density>;

template <IsChoice T>
[[nodiscard]] std::string_view word_for(T choice) {
  return Choice<T>::words.at(static_cast<std::size_t>(choice));
}

[[nodiscard]] std::string repr_of(nb::handle value);

/// One of the classes in _records.py.
[[nodiscard]] nb::object record_class(const char* name);
void bind_records();

/// Text is UTF-8. Bytes that are not become lone surrogates, as in a file's name, and so survive the way
/// back.
[[nodiscard]] nb::object to_python(std::string_view text);
[[nodiscard]] nb::object to_python(Bytes bytes);

template <class T>
[[nodiscard]] nb::object to_python(const T& value) {
  if constexpr (std::is_arithmetic_v<T>) {
    return nb::cast(value);
  } else if constexpr (std::same_as<T, std::string>) {
    return to_python(std::string_view(value));
  } else if constexpr (std::same_as<T, std::vector<std::uint8_t>>) {
    return to_python(Bytes(value));
  } else if constexpr (std::same_as<T, std::monostate>) {
    return nb::none();
  } else if constexpr (IsChoice<T>) {
    const auto number = static_cast<std::size_t>(value);  // A segment's fields are as the file has them.
    return number < Choice<T>::words.size() ? to_python(word_for(value)) : to_python(number);
  } else if constexpr (IsRecord<T>) {
    const auto construct = [](const auto&... members) {
      return call(record_class(Record<T>::class_name), to_python(members)...);
    };
    return std::apply(construct, Record<T>::members(value));
  } else if constexpr (requires { value.has_value(); }) {
    return value ? to_python(*value) : nb::none();
  } else if constexpr (requires { value.index(); }) {
    return std::visit([](const auto& alternative) { return to_python(alternative); }, value);
  } else {
    nb::list items;
    for (const auto& item : value) items.append(to_python(item));
    return items;
  }
}

// Each take() converts the argument called `name`, or throws a sentence that says what it expected.
void take(nb::handle given, std::string_view name, bool& value);
void take(nb::handle given, std::string_view name, int& value);
void take(nb::handle given, std::string_view name, double& value);
void take(nb::handle given, std::string_view name, std::string& value);
void take(nb::handle given, std::string_view name, std::vector<std::uint8_t>& value);
void take(nb::handle given, std::string_view name, Scale& value);
void take(nb::handle given, std::string_view name, Rotation& value);
void take(nb::handle given, std::string_view name, Metadata& value);
/// It is only borrowed, so an object that keeps its options must keep their keywords: see nb::keep_alive.
void take(nb::handle given, std::string_view name, const Cancellation*& value);
/// Likewise. take_fields() has made bytes of it.
void take(nb::handle given, std::string_view name, Bytes& value);
template <class T>
void take(nb::handle given, std::string_view name, T& value);

/// Pillow and piexif give Exif data with the signature of its segment.
void drop_exif_signature(std::vector<std::uint8_t>& exif);

[[nodiscard]] std::uint64_t take_whole_number(nb::handle given, std::string_view name, std::uint64_t most);
/// Gives the word's index.
[[nodiscard]] std::size_t take_word(nb::handle given, std::string_view name,
                                    std::span<const std::string_view> words);
[[nodiscard]] nb::tuple take_items(nb::handle given, std::string_view name,
                                   std::optional<std::size_t> count = {});
/// Gives a value for each field, from a dict of some of them or an instance of the class. Those that are
/// missing are None.
void take_fields(nb::handle given, std::string_view name, const char* class_name,
                 std::span<const std::string_view> fields, std::span<nb::object> values);
/// The same from a sequence of all of them.
void take_tuple(nb::handle given, std::string_view name, std::span<const std::string_view> fields,
                std::span<nb::object> values);

/// A field that is None keeps its default.
template <IsRecord T>
void take_record(nb::handle given, std::string_view name, T& record) {
  constexpr auto& fields = Record<T>::field_names;
  std::array<nb::object, fields.size()> values;
  IsTuple<T> ? take_tuple(given, name, fields, values)
             : take_fields(given, name, Record<T>::class_name, fields, values);
  std::size_t index = 0;
  const auto take_next = [&](auto& member) {
    if constexpr (std::same_as<T, Size>) {
      // A side of a box may be left open.
      if (values[index].is_none() && (name == "fit" || name == "box")) values[index] = nb::int_(UINT32_MAX);
    }
    if (IsTuple<T>) {
      take(values[index], std::string(name).append(".").append(fields[index]), member);
    } else if (!values[index].is_none()) {
      take(values[index], fields[index], member);
    }
    ++index;
  };
  std::apply([&](auto&... members) { (take_next(members), ...); }, Record<T>::members(record));
}

template <class T>
void take(nb::handle given, std::string_view name, T& value) {
  if constexpr (std::is_unsigned_v<T>) {
    value = static_cast<T>(take_whole_number(given, name, std::numeric_limits<T>::max()));
  } else if constexpr (IsChoice<T>) {
    value = static_cast<T>(take_word(given, name, Choice<T>::words));
  } else if constexpr (IsRecord<T>) {
    take_record(given, name, value);
  } else if constexpr (requires { value.has_value(); }) {
    if (!given.is_none()) take(given, name, value.emplace());
  } else {
    constexpr bool grows = requires { value.resize(0); };
    const nb::tuple items = take_items(given, name, grows ? std::nullopt : std::optional(value.size()));
    if constexpr (grows) value.resize(items.size());
    const std::string item_name = std::string("each of ").append(name);
    for (std::size_t i = 0; i < items.size(); ++i) take(items[i], item_name, value[i]);
  }
}

template <class T>
[[nodiscard]] T from_python(nb::handle given, std::string_view name, T value = {}) {
  take(given, name, value);
  return value;
}

[[nodiscard]] inline Limits limits_from(nb::handle given) {
  return from_python<std::optional<Limits>>(given, "limits").value_or(Limits{});
}

/// As in the programs, a tuned encoder chooses the subsampling unless one is given.
[[nodiscard]] inline EncodeOptions encode_options(nb::handle keywords, unsigned threads = 1) {
  return from_python<EncodeOptions>(keywords, "options",
                                    {.subsampling = Subsampling::automatic, .threads = threads});
}

}  // namespace jfif::python
