// A band is brought down to some bit by one first scan, by two narrower bands, or by refining what was
// brought down to the bit above. Dynamic programming finds the cheapest such tree.
#include "entropy/write/scan_script.hpp"

#include "entropy/write/band_costs.hpp"

namespace jfif::entropy {
namespace {

constexpr unsigned highest_shift = 3;
constexpr std::size_t last_cut = band_cuts.size() - 1;
static_assert(1 + last_cut + highest_shift * (refinement_cuts.size() - 1) <= most_scans_of_component);

class Search {
 public:
  /// A scan must save `scan_penalty` bits to be worth a decoder's time.
  Search(std::span<const BandCosts> costs, std::uint64_t scan_penalty) : choices_(costs.size()) {
    for (std::size_t shift = costs.size(); shift-- > 0;) {
      auto& best = choices_[shift];
      for (std::size_t length = 1; length <= last_cut; ++length) {
        for (std::size_t from = 0, to = length; to <= last_cut; ++from, ++to) {
          Choice& choice = best[from][to] = {costs[shift].first[from][to] + scan_penalty};
          const auto consider = [&](const Choice& other) {
            choice = other.cost < choice.cost ? other : choice;
          };
          for (std::size_t cut = from + 1; cut < to; ++cut)
            consider({best[from][cut].cost + best[cut][to].cost, cut});
          if (const std::uint64_t bits = costs[shift].refining[from][to];
              bits != 0 && shift + 1 < costs.size()) {
            consider({choices_[shift + 1][from][to].cost + bits + scan_penalty, 0, true});
          }
        }
      }
    }
  }

  [[nodiscard]] std::vector<ScanBand> scans() const {
    std::vector<ScanBand> scans;
    collect(0, 0, last_cut, scans);
    return scans;
  }

 private:
  struct Choice {
    std::uint64_t cost = 0;
    std::size_t cut = 0;  // Where the band is split, if it is.
    bool refines = false;
  };

  void collect(unsigned shift, std::size_t from, std::size_t to, std::vector<ScanBand>& scans) const {
    const Choice& choice = choices_[shift][from][to];
    if (choice.cut != 0) {
      collect(shift, from, choice.cut, scans);
      collect(shift, choice.cut, to, scans);
      return;
    }
    if (choice.refines) collect(shift + 1, from, to, scans);
    scans.push_back({band_cuts[from], band_cuts[to] - 1, shift, choice.refines});
  }

  /// By shift, and the cuts at both ends.
  std::vector<std::array<std::array<Choice, band_cuts.size()>, band_cuts.size()>> choices_;
};

}  // namespace

std::vector<ScanBand> choose_scans(ComponentRows& rows) {
  const std::uint64_t scan_penalty = rows.width() * rows.height() / 128;
  std::vector<BandCosts> costs{estimate_costs(rows, 0)};
  // A higher bit is looked at only if the one below it has paid.
  for (unsigned shift = 1;; ++shift) {
    costs.push_back(estimate_costs(rows, shift));
    std::vector<ScanBand> scans = Search(costs, scan_penalty).scans();
    if (shift == highest_shift || std::ranges::count(scans, shift, &ScanBand::shift) == 0) return scans;
  }
}

}  // namespace jfif::entropy
