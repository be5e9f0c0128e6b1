#pragma once

#include "util/heat.hpp"
#include "util/text.hpp"

namespace jfif::extras {

inline std::string escaped(std::string_view text) {
  std::string html;
  for (const char character : printable(text)) {
    const bool is_special = std::string_view("<>&\"'").find(character) != std::string_view::npos;
    html += is_special ? "&#" + std::to_string(int{character}) + ";" : std::string(1, character);
  }
  return html;
}

inline std::string css_heat(double amount) {
  const Colour colour = heat_colour(amount);
  return "rgb(" + std::to_string(colour[0]) + "," + std::to_string(colour[1]) + "," +
         std::to_string(colour[2]) + ")";
}

}  // namespace jfif::extras
