#include <jfif/jfif.hpp>

#include "base/cores.hpp"
#include "simd/isa.hpp"

namespace jfif {

std::string_view version() noexcept {
  return JFIF_VERSION;
}

std::string_view instruction_set() noexcept {
  const std::optional<Isa> isa = chosen_isa();
  return isa ? name_of(*isa) : "";
}

unsigned default_threads() {
  return available_cores();
}

}  // namespace jfif
