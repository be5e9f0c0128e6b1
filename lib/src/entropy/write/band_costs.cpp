// A symbol depends on its band only through where the band starts. So each coefficient is counted once, with
// the place of the one before it, and any band's symbols follow from those counts.
#include "entropy/write/band_costs.hpp"

#include <cstdlib>
#include <utility>

#include "entropy/write/scan_band.hpp"
#include "simd/compiled_for.hpp"

namespace jfif::entropy {
namespace {

/// Counts are 16 bits wide, and more blocks hardly change the choice.
constexpr std::uint32_t least_sample = 1024;
constexpr std::uint32_t largest_sample = 32768;

/// For one scan: its symbols, by run and size.
class ScanHistogram {
 public:
  using Sizes = std::array<std::uint16_t, 16>;

  void add(unsigned run, const Sizes& sizes) {
    for (std::size_t size = 0; size < sizes.size(); ++size) by_run_[run][size] += sizes[size];
  }
  void add(unsigned run, unsigned size, std::uint32_t count) { by_run_[run][size] += count; }

  /// The counts stand for `scale` sixteenths as many. `band_runs` has the ends of bands, by size.
  [[nodiscard]] std::uint64_t cost(const Sizes& band_runs, std::uint64_t other_bits, std::uint64_t scale,
                                   unsigned longest_run) const {
    std::array<std::array<std::uint32_t, 16>, 16> symbols;
    std::copy_n(by_run_.begin(), symbols.size(), symbols.begin());
    std::uint32_t long_runs = 0;
    for (unsigned run = 16; run <= longest_run; ++run) {
      for (std::size_t size = 0; size < 16; ++size) {
        symbols[run % 16][size] += by_run_[run][size];
        long_runs += run / 16 * by_run_[run][size];
      }
    }

    std::array<std::uint32_t, 257> weights;
    std::size_t count = 0;
    const auto take = [&](std::uint32_t weight, unsigned extra_bits) {
      weights[count] = weight;
      count += weight != 0 ? 1 : 0;
      other_bits += weight * extra_bits;
    };
    take(long_runs, 0);
    for (unsigned size = 0; size < 15; ++size) take(band_runs[size], size);
    for (unsigned run = 0; run <= std::min(longest_run, 15U); ++run) {
      for (unsigned size = 1; size <= 10; ++size) take(symbols[run][size], size);
    }
    constexpr std::uint64_t header_bytes = 21 + 10;  // DHT without its symbols, and SOS.
    return (huffman_bits(std::span(weights).first(count)) + other_bits) * scale / 16 +
           8 * (header_bytes + count);
  }

 private:
  /// The sum of the inner nodes of Huffman's tree, which are made in rising order. It overwrites the weights.
  static std::uint64_t huffman_bits(std::span<std::uint32_t> weights) {
    if (weights.size() <= 1) return weights.empty() ? 0 : weights[0];
    std::ranges::sort(weights);
    std::uint64_t bits = weights[0];  // The rarest symbol shares its place with the code of all 1-bits.
    std::size_t leaf = 0;
    std::size_t node = 0;
    for (std::size_t made = 0; made + 1 < weights.size(); ++made) {
      const auto lightest = [&] {
        const bool is_leaf = node == made || (leaf < weights.size() && weights[leaf] <= weights[node]);
        return weights[is_leaf ? leaf++ : node++];
      };
      const std::uint32_t first = lightest();
      const std::uint32_t sum = first + lightest();
      weights[made] = sum;
      bits += sum;
    }
    return bits;
  }

  std::array<std::array<std::uint32_t, 16>, 64> by_run_{};
};

/// Where the blocks have coefficients to code, kept so that 64 blocks are looked at together.
class Occupancy {
 public:
  void add(std::uint64_t places) {
    if (count_ % 64 == 0) groups_.emplace_back();
    groups_.back()[count_++ % 64] = places;
  }

  /// From now on, a group has a word for each place, with a bit for each block.
  void transpose() {
    for (Group& group : groups_) {
      std::uint64_t low = UINT32_MAX;
      JFIF_UNROLL(6)
      for (std::size_t step = 32; step != 0; step /= 2, low ^= low << step) {
        for (std::size_t first = 0; first < 64; first += 2 * step) {
          for (std::size_t i = first; i < first + step; ++i) {
            const std::uint64_t swapped = (group[i] >> step ^ group[i + step]) & low;
            group[i] ^= swapped << step;
            group[i + step] ^= swapped;
          }
        }
      }
    }
  }

  /// Adds places to a band. `busy` has a bit for each block with a coefficient in the band.
  void widen(std::vector<std::uint64_t>& busy, unsigned start, unsigned end) const {
    busy.resize(groups_.size());
    for (std::size_t g = 0; g < groups_.size(); ++g) {
      for (unsigned place = start; place <= end; ++place) busy[g] |= groups_[g][place];
    }
  }

  /// The runs of ended bands, by the size of their symbols. A block is in one unless its last place is coded.
  [[nodiscard]] ScanHistogram::Sizes band_runs(std::span<const std::uint64_t> busy, unsigned end) const {
    ScanHistogram::Sizes sizes{};
    std::uint64_t follows_full = 1;
    for (std::size_t g = 0; g < busy.size(); ++g) {
      const std::uint64_t full = groups_[g][end];
      const std::uint64_t starts = ~full & (busy[g] | full << 1 | follows_full);
      const std::uint64_t next_is_busy = busy[g] >> 1 | (g + 1 < busy.size() ? busy[g + 1] : 1) << 63;
      follows_full = full >> 63;
      sizes[0] += static_cast<std::uint16_t>(std::popcount(starts & next_is_busy));
      for (std::uint64_t rest = starts & ~next_is_busy; rest != 0; rest &= rest - 1) {
        const auto start = static_cast<std::size_t>(std::countr_zero(rest));
        std::uint64_t later = busy[g] >> start >> 1 << 1 << start;
        std::size_t groups = 0;
        while (later == 0) later = g + ++groups < busy.size() ? busy[g + groups] : 1;
        const std::size_t length = 64 * groups + static_cast<std::size_t>(std::countr_zero(later)) - start;
        ++sizes[std::min<std::size_t>(static_cast<std::size_t>(std::bit_width(length)) - 1, 14)];
      }
    }
    return sizes;
  }

 private:
  using Group = std::array<std::uint64_t, 64>;

  std::vector<Group> groups_;
  std::size_t count_ = 0;
};

/// What first scans would code.
class FirstCounts {
 public:
  void add(const Block& block, BitPlane plane, unsigned shift) {
    std::uint64_t rest = (plane.higher | plane.set) & ~std::uint64_t{1};
    occupancy_.add(rest);
    seen_ |= rest;
    for (std::size_t previous = 0; rest != 0; rest &= rest - 1) {
      const auto place = static_cast<std::size_t>(std::countr_zero(rest));
      const auto size = std::bit_width(static_cast<unsigned>(std::abs(block[place])) >> shift);
      ++sizes_[index_of(place, std::exchange(previous, place))][static_cast<std::size_t>(size)];
    }
  }

  CostsByCuts costs(std::uint64_t scale) {
    occupancy_.transpose();
    CostsByCuts costs{};
    for (std::size_t from = 0; from + 1 < band_cuts.size(); ++from) {
      const unsigned start = band_cuts[from];
      ScanHistogram histogram;
      std::vector<std::uint64_t> busy;
      unsigned longest_run = 0;
      for (std::size_t to = from + 1; to < band_cuts.size(); ++to) {
        const unsigned end = band_cuts[to] - 1;
        for (unsigned place = band_cuts[to - 1]; place <= end; ++place) {
          if ((seen_ >> place & 1) == 0) continue;
          longest_run = place - start;
          for (unsigned previous = 0; previous < place; ++previous) {
            histogram.add(place - std::max(previous + 1, start), sizes_[index_of(place, previous)]);
          }
        }
        occupancy_.widen(busy, band_cuts[to - 1], end);
        costs[from][to] = histogram.cost(occupancy_.band_runs(busy, end), 0, scale, longest_run);
      }
    }
    return costs;
  }

 private:
  static constexpr std::size_t index_of(std::size_t place, std::size_t previous) {
    return place * (place - 1) / 2 + previous;
  }

  std::vector<ScanHistogram::Sizes> sizes_ = std::vector<ScanHistogram::Sizes>(index_of(64, 0));
  std::uint64_t seen_ = 0;
  Occupancy occupancy_;
};

/// What refinements would code. Their runs leave out what is already non-zero, so each start has its own.
class RefiningCounts {
 public:
  void add(BitPlane plane) {
    const std::uint64_t fresh = plane.set & ~plane.higher & ~std::uint64_t{1};
    occupancy_.add(fresh);
    for (std::size_t part = 0; part < parts; ++part) {
      corrections_[part] += static_cast<unsigned>(std::popcount(plane.higher & places_of(part, part + 1)));
    }
    std::uint64_t zeros = ~plane.higher;
    for (std::uint64_t rest = fresh; rest != 0; rest &= rest - 1) {
      const std::uint64_t before = zeros & (rest - 1) & ~rest;
      auto& runs = runs_[part_of[static_cast<std::size_t>(std::countr_zero(rest))]];
      JFIF_UNROLL(4)
      for (std::size_t from = 0; from < parts; ++from) {
        ++runs[from][static_cast<std::size_t>(std::popcount(before & places_of(from, parts)))];
      }
      zeros &= ~(rest ^ (rest - 1));
    }
  }

  CostsByCuts costs(std::uint64_t scale) {
    occupancy_.transpose();
    CostsByCuts costs{};
    for (std::size_t from = 0; from < parts; ++from) {
      ScanHistogram histogram;
      std::vector<std::uint64_t> busy;
      std::uint64_t corrections = 0;
      for (std::size_t last = from; last < parts; ++last) {
        const unsigned end = start_of(last + 1) - 1;
        for (unsigned run = 0; run < end; ++run) histogram.add(run, 1, runs_[last][from][run]);
        corrections += corrections_[last];
        occupancy_.widen(busy, start_of(last), end);
        costs[refinement_cuts[from]][refinement_cuts[last + 1]] =
            histogram.cost(occupancy_.band_runs(busy, end), corrections, scale, end - 1);
      }
    }
    return costs;
  }

 private:
  static constexpr std::size_t parts = refinement_cuts.size() - 1;

  static constexpr unsigned start_of(std::size_t part) { return band_cuts[refinement_cuts[part]]; }
  static std::uint64_t places_of(std::size_t from, std::size_t to) {
    return ScanBand{start_of(from), start_of(to) - 1}.places();
  }
  static constexpr std::array<std::uint8_t, 64> part_of = [] {
    std::array<std::uint8_t, 64> table{};
    for (std::uint8_t part = 0; part < parts; ++part) {
      std::ranges::fill(std::span(table).subspan(band_cuts[refinement_cuts[part]]), part);
    }
    return table;
  }();

  /// By the part that the coefficient is in, and the part at which the band starts.
  std::array<std::array<std::array<std::uint32_t, 64>, parts>, parts> runs_{};
  std::array<std::uint32_t, parts> corrections_{};
  Occupancy occupancy_;
};

}  // namespace

BandCosts estimate_costs(ComponentRows& rows, unsigned shift) {
  const std::uint32_t wanted = std::clamp(rows.width() * rows.height() / 8, least_sample, largest_sample);
  const std::uint32_t sampled = std::min(ceil_div(wanted, rows.width()), rows.height());
  return compiled_for(rows.isa(), [&] {
    FirstCounts first;
    RefiningCounts refining;
    for (std::uint32_t i = 0; i < sampled; ++i) {
      rows.slice((2 * i + 1) * rows.height() / (2 * sampled), shift);
      rows.for_each([&](const Block& block, BitPlane plane) {
        first.add(block, plane, shift);
        refining.add(plane);
      });
    }
    const std::uint64_t scale = (16 * rows.height() + sampled / 2) / sampled;
    return BandCosts{first.costs(scale), refining.costs(scale)};
  });
}

}  // namespace jfif::entropy
