#pragma once

#include <cstdint>
#include <string_view>
#include <vector>

namespace jfif {

enum class Isa : std::uint8_t { scalar, sse4, avx2, avx512, neon };

std::string_view name_of(Isa isa);

/// What this CPU can run, from the plainest to the best.
std::vector<Isa> supported_isas();

/// The best supported set that is no better than the one named. A name that this CPU's family does not
/// have caps nothing.
Isa capped_isa(std::string_view cap);

/// capped_isa() of the environment's JFIF_SIMD.
Isa active_isa();

}  // namespace jfif
