#pragma once

#include <cstdint>
#include <optional>
#include <string_view>
#include <vector>

namespace jfif {

enum class Isa : std::uint8_t { scalar, sse4, avx2, avx512, neon, wasm };

std::string_view name_of(Isa isa);

/// What this CPU can run and this build has kernels for, from the plainest to the best.
std::vector<Isa> supported_isas();

/// The best supported set that is no better than the one named. No name, or one that this CPU's family does
/// not have, caps nothing. Gives nothing for a word that is not a name.
std::optional<Isa> capped_isa(std::string_view cap);

/// capped_isa() of the environment's JFIF_SIMD, which is read once.
std::optional<Isa> chosen_isa();

/// Likewise, and throws in place of giving nothing.
Isa active_isa();

/// Whether the set, on this CPU, has a fast instruction for deposit_bits().
bool deposits_quickly(Isa isa);

}  // namespace jfif
