#pragma once

#include <array>
#include <jfif/check.hpp>

namespace jfif::extras {

inline constexpr std::array verdict_names{"valid", "unchecked", "nonconforming", "damaged", "unreadable"};

inline std::string name_of(Verdict verdict) {
  return verdict_names[static_cast<std::size_t>(verdict)];
}

}  // namespace jfif::extras
