#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <type_traits>

namespace jfif {

/// Joins words and numbers into a message. It stands in for std::format, which GCC 12 lacks.
template <class... Parts>
std::string text(const Parts&... parts) {
  std::string joined;
  const auto add = [&joined]<class Part>(const Part& part) {
    if constexpr (std::is_integral_v<Part>) {
      joined += std::to_string(part);
    } else {
      joined += part;
    }
  };
  (add(parts), ...);
  return joined;
}

inline std::string lowercase(std::string_view text) {
  std::string small(text);
  for (char& letter : small)
    letter = letter >= 'A' && letter <= 'Z' ? static_cast<char>(letter | 0x20) : letter;
  return small;
}

/// "81.25". It is cut and not rounded, so that it never claims more than was measured.
inline std::string in_hundredths(double value) {
  const auto hundredths = static_cast<std::uint64_t>(100 * (value < 0 ? -value : value));
  return text(value < 0 ? "-" : "", hundredths / 100, ".", hundredths / 10 % 10, hundredths % 10);
}

/// "B3".
inline std::string in_hex(std::uint8_t byte) {
  constexpr const char* digits = "0123456789ABCDEF";
  return {digits[byte / 16], digits[byte % 16]};
}

/// "1 byte", "2 bytes".
inline std::string counted(std::uint64_t count, const char* noun) {
  return text(count, " ", noun, count == 1 ? "" : "s");
}

}  // namespace jfif
