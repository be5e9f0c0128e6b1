#include "encode/target.hpp"

#include <cmath>

#include "base/text.hpp"
#include "context/arguments.hpp"
#include "tune/math.hpp"

namespace jfif::codec {
namespace {

/// The position of the quality at which a usual photo has this score. With visual tuning, the log of what a
/// score lacks to 100 falls by roughly 0.55 for each unit, and quality 85 (at -4.95) scores in the high 70s.
double usual_position_for(double score) {
  return -4.95 - tune::log2_of(static_cast<float>(std::max(100 - score, 0.01) / 21.5)) / 0.55;
}

}  // namespace

std::optional<Target> Target::of(const EncodeOptions& options) {
  if (options.target_size) return Target{Kind::size, static_cast<double>(*options.target_size)};
  if (options.target_psnr) return Target{Kind::psnr, *options.target_psnr};
  if (options.target_ssimulacra2) return Target{Kind::ssimulacra2, *options.target_ssimulacra2};
  return std::nullopt;
}

tune::Aim Target::aim() const {
  if (kind == Kind::size) return {-0.004, 0};
  if (kind == Kind::psnr) return {0, 0.02};
  // Under a point over, and the first try makes do with about 1% more bytes than it needs.
  return {0, excess_of(value + 0.95), tune::Aim::Guess{usual_position_for(value), 0.03}};
}

double Target::excess_of(double measure) const {
  // Near the target this is the relative difference, and far from it as gentle as a logarithm.
  if (kind == Kind::size) return 2 * (measure - value) / (measure + value);
  // Rounded, so that the last bit of the C library's logarithm cannot steer the search.
  if (kind == Kind::psnr) return std::floor(std::min(measure - value, 100.0) * 1024) / 1024;
  // The rounding of floats must not make a near miss pass for a hit.
  const double excess = usual_position_for(measure) - usual_position_for(value);
  return is_met_by(measure) ? std::max(excess, 0.0) : std::min(excess, -1e-6);
}

const char* Target::name() const {
  return std::array{"the size target", "the PSNR target",
                    "the SSIMULACRA 2 target"}[static_cast<std::size_t>(kind)];
}

std::string Target::shortfall(double nearest) const {
  if (is_budget()) return text("even quality 1 takes ", static_cast<std::uint64_t>(nearest), " bytes");
  return text("even quality 100 gives ", in_hundredths(nearest), kind == Kind::psnr ? " dB" : "");
}

void require_valid_score(std::optional<double> target) {
  require(!target || (*target > 0 && *target < 100), "the SSIMULACRA 2 target must be over 0 and under 100");
}

}  // namespace jfif::codec
