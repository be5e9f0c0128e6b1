#include "entropy/write/progressive_writer.hpp"

#include <tuple>

#include "base/sort.hpp"

namespace jfif::entropy {
namespace {

CodedScan dc_scan(const Frame& frame) {
  CodedScan coded{.scan = {}, .may_share_table = true};
  coded.scan.spectral_end = 0;
  for (std::size_t c = 0; c < frame.components.size(); ++c)
    coded.scan.members.push_back({.component = c, .dc_slot = static_cast<std::uint8_t>(table_for(c))});
  coded.scan.lay_out(frame);
  return coded;
}

CodedScan ac_scan(const Frame& frame, std::size_t component, const ScanBand& band) {
  Scan scan = Scan::of_one(frame, component);
  scan.spectral_start = band.start;
  scan.spectral_end = band.end;
  scan.approximation_low = band.shift;
  scan.approximation_high = band.refines ? band.shift + 1 : 0;
  return {scan};
}

/// What adds most to a partly loaded picture comes first: low frequencies, and then high bits.
auto priority_of(const CodedScan& coded) {
  const ScanBand band = coded.band().value_or(ScanBand{0, 0});
  return std::tuple(band.refines, band.refines ? ~band.shift : 0, band.start,
                    coded.scan.members[0].component);
}

}  // namespace

std::vector<CodedScan> code_progressively(const WholeFrame& whole, std::size_t restart_interval) {
  std::vector<std::vector<ScanBand>> bands(whole.frame.components.size());
  whole.pool.run(bands.size(), [&](std::size_t component, unsigned) {
    ComponentRows rows(whole, component);
    bands[component] = choose_scans(rows);
  });
  std::vector<CodedScan> scans{dc_scan(whole.frame)};
  for (std::size_t component = 0; component < bands.size(); ++component) {
    for (const ScanBand& band : bands[component]) scans.push_back(ac_scan(whole.frame, component, band));
  }
  for (CodedScan& coded : scans) coded.scan.restart_interval = restart_interval;
  sort_by(scans, priority_of);
  code_scans(scans, whole);
  return scans;
}

}  // namespace jfif::entropy
