#include <jfif/jfif.hpp>

#include "simd/isa.hpp"

namespace jfif {

std::string_view version() noexcept {
  return JFIF_VERSION;
}

std::string_view instruction_set() noexcept {
  return name_of(active_isa());
}

}  // namespace jfif
