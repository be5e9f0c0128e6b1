#pragma once

#include "entropy/write/component_rows.hpp"

namespace jfif::entropy {

/// Where a band may start, and one past the last place. Further cuts gain 0.02% on photos.
inline constexpr std::array<unsigned, 8> band_cuts{1, 2, 3, 6, 10, 13, 21, 64};
/// Those of them, by their numbers, at which refinements are cut.
inline constexpr std::array<std::size_t, 5> refinement_cuts{0, 2, 4, 6, 7};

/// For each band from one cut up to a later one, the bits of its scan, with its Huffman table and its header.
using CostsByCuts = std::array<std::array<std::uint64_t, band_cuts.size()>, band_cuts.size()>;

struct BandCosts {
  CostsByCuts first{};
  CostsByCuts refining{};
};

/// The costs of all the scans that end at bit `shift`, from one pass over a sample of the rows.
BandCosts estimate_costs(ComponentRows& rows, unsigned shift);

}  // namespace jfif::entropy
