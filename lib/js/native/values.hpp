// Between JavaScript's values and the library's types.
#pragma once

#include <jfif/jfif.hpp>
#include <limits>

#include "host.hpp"

namespace jfif::js {

using Bytes = std::span<const std::uint8_t>;

/// A value that came in, and what the caller calls it.
struct Argument {
  [[nodiscard]] Kind kind() const { return host::kind_of(value); }
  [[nodiscard]] Argument item(std::size_t index) const { return {host::item_of(value, index), name}; }
  [[noreturn]] void refuse(std::string_view wanted) const;
  void require(Kind wanted, std::string_view in_words) const;
  [[nodiscard]] double whole_number(double most) const;
  /// Its place among the words.
  [[nodiscard]] std::size_t choice(std::span<const std::string_view> words) const;

  Value value;
  std::string_view name;
};

/// Bytes on their way in or out. Unlike a vector, it does not clear them first.
class Copy {
 public:
  Copy() = default;
  explicit Copy(std::size_t size);
  explicit Copy(Argument from);
  [[nodiscard]] std::uint8_t* data() { return bytes_.get(); }
  operator Bytes() const { return {bytes_.get(), size_}; }

 private:
  std::size_t size_ = 0;
  std::unique_ptr<std::uint8_t[]> bytes_;  // NOLINT(*-avoid-c-arrays)
};

/// An enumeration's values in JavaScript, in their order.
template <class Enum>
inline constexpr std::nullptr_t words_for{};
template <class... Words>
constexpr auto words(Words... each) {
  return std::array{std::string_view(each)...};
}
template <>
inline constexpr auto words_for<PixelFormat> =
    words("gray", "rgb", "bgr", "rgba", "bgra", "cmyk", "argb", "abgr");
template <>
inline constexpr auto words_for<ColourSpace> = words("gray", "ycbcr", "rgb", "cmyk", "ycck", "unknown");
template <>
inline constexpr auto words_for<Subsampling> = words("4:4:4", "4:2:2", "4:4:0", "4:2:0", "4:1:1", "auto");
template <>
inline constexpr auto words_for<Resampling> = words("lanczos", "bilinear");
template <>
inline constexpr auto words_for<Flip> = words("none", "horizontal", "vertical");
template <>
inline constexpr auto words_for<Tune> = words("none", "psnr", "visual");
template <>
inline constexpr auto words_for<DensityUnit> = words("none", "inch", "centimetre");

/// Hands each member of an object to the one that has its name, and refuses a name that none has.
class ObjectReader {
 public:
  explicit ObjectReader(Argument object);

  template <class T>
  void operator()(std::string_view name, T& member);
  void finish() const;

 private:
  std::optional<Value> take(std::string_view name);

  Argument object_;
  std::vector<std::pair<std::string, Value>> untaken_;
  std::string names_;
};

class ObjectWriter {
 public:
  template <class T>
  ObjectWriter& operator()(std::string_view name, const T& member);
  operator Value() const { return object_; }

 private:
  void put(std::string_view name, Value value);

  Value object_ = host::make(Kind::object);
};

void read(Argument from, Value& to);
void read(Argument from, bool& to);
void read(Argument from, double& to);
void read(Argument from, std::string& to);
void read(Argument from, std::vector<std::uint8_t>& to);
void read(Argument from, Copy& to);
void read(Argument from, Size& to);
void read(Argument from, Rectangle& to);
void read(Argument from, Scale& to);
void read(Argument from, Rotation& to);
void read(Argument from, QuantizationSteps& to);
void read(Argument from, std::function<void(double)>& to);
void read(Argument from, Limits& to);
void read(Argument from, Density& to);
void read(Argument from, ApplicationSegment& to);
void read(Argument from, Metadata& to);

template <std::integral T>
void read(Argument from, T& to) {
  // A limit may be Infinity, or more than 32 bits hold.
  constexpr auto most = static_cast<double>(std::numeric_limits<T>::max());
  constexpr bool is_size = std::is_same_v<T, std::size_t> || std::is_same_v<T, std::uint64_t>;
  const double number = from.whole_number(is_size ? std::numeric_limits<double>::infinity() : most);
  to = number >= most ? std::numeric_limits<T>::max() : static_cast<T>(number);
}

template <class T>
  requires std::is_enum_v<T>
void read(Argument from, T& to) {
  to = static_cast<T>(from.choice(words_for<T>));
}

template <class T>
void read(Argument from, std::optional<T>& to) {
  read(from, to.emplace());
}

template <class T>
void read(Argument from, std::vector<T>& to) {
  from.require(Kind::array, "an array");
  to.resize(host::size_of(from.value));
  for (std::size_t i = 0; i < to.size(); ++i) read(from.item(i), to[i]);
}

template <class T>
void ObjectReader::operator()(std::string_view name, T& member) {
  if (const std::optional<Value> value = take(name)) read({*value, name}, member);
}

Value written(std::string_view text);
Value written(Bytes bytes);
Value written(const Size& size);
Value written(const Warning& warning);
Value written(const Density& density);
Value written(const ApplicationSegment& segment);
Value written(const Metadata& metadata);

inline Value written(const std::vector<std::uint8_t>& bytes) {
  return written(Bytes(bytes));
}

template <class T>
  requires std::is_arithmetic_v<T> || std::is_enum_v<T>
Value written(T value) {
  if constexpr (std::is_same_v<T, Value>) {
    return value;
  } else if constexpr (std::is_enum_v<T>) {
    return written(words_for<T>[static_cast<std::size_t>(value)]);
  } else {
    return host::make(std::is_same_v<T, bool> ? Kind::boolean : Kind::number, static_cast<double>(value));
  }
}

template <class T>
Value written(const std::optional<T>& value) {
  return value ? written(*value) : host::make(Kind::missing);
}

template <class T>
Value written(const std::vector<T>& items) {
  const Value array = host::make(Kind::array);
  for (std::size_t i = 0; i < items.size(); ++i) host::put(array, written(i), written(items[i]));
  return array;
}

template <class T>
ObjectWriter& ObjectWriter::operator()(std::string_view name, const T& member) {
  put(name, written(member));
  return *this;
}

/// Hands the exception that is being handled to JavaScript.
Value failure();

/// The body of each export: no exception may leave the module, as its stack would not be unwound.
template <class Work>
Value guarded(Work work) try {
  return work();
} catch (...) {
  return failure();
}

}  // namespace jfif::js
