#include "entropy/lossless/lossless_rows.hpp"

#include "base/text.hpp"
#include "model/planes.hpp"
#include "simd/compiled_for.hpp"

namespace jfif::entropy {
namespace {

/// Turns differences into samples, modulo 65536. `columns` starts after the line's first.
void add_predictions(unsigned predictor, const std::uint16_t* JFIF_RESTRICT above,
                     std::uint16_t* JFIF_RESTRICT line, Extent columns) {
  const std::size_t end = columns.end();
  const auto add_from_above = [&](auto part) {
    for (std::size_t x = columns.at; x < end; ++x)
      line[x] = static_cast<std::uint16_t>(line[x] + part(above[x], above[x - 1]));
  };
  const auto add_from_left = [&](auto predict) {
    unsigned left = line[columns.at - 1];
    JFIF_UNROLL(4)
    for (std::size_t x = columns.at; x < end; ++x) {
      left = predict(line[x], left, above[x], above[x - 1]);
      line[x] = static_cast<std::uint16_t>(left);
    }
  };
  // T.81 table H.1. What comes from above alone is added in vectors. In the rest, each sample waits for the
  // one before, so `a` comes last, and wraps round only where it must.
  switch (predictor) {
    case 2: return add_from_above([](int b, int) { return b; });
    case 3: return add_from_above([](int, int c) { return c; });
    case 4: add_from_above([](int b, int c) { return b - c; }); break;
    case 5: add_from_above([](int b, int c) { return (b - c) >> 1; }); break;
    case 6:
      return add_from_left(
          [](unsigned d, unsigned a, unsigned b, unsigned c) { return (2 * (d + b) - c + a) >> 1 & 0xFFFF; });
    case 7:
      return add_from_left(
          [](unsigned d, unsigned a, unsigned b, unsigned) { return (2 * d + b + a) >> 1 & 0xFFFF; });
    default: break;
  }
  add_from_left([](unsigned d, unsigned a, unsigned, unsigned) { return d + a; });
}

}  // namespace

LosslessRows::LosslessRows(const ScanContext& context, const Scan& scan, std::span<Image16> planes)
    : context_(context), scan_(scan), offset_(context.input.offset()), members_(scan.members.size()) {
  for (std::size_t member = 0; member < members_.size(); ++member) {
    const std::size_t component = scan.members[member].component;
    const Sampling sampling =
        members_.size() == 1 ? Sampling{} : context.frame.components[component].sampling;
    Lines& lines = members_[member] = {&planes[component], sampling,
                                       std::size_t{scan.mcus_across} * sampling.horizontal};
    lines.values.resize((sampling.vertical + 1) * lines.width);
    for (std::uint32_t y = 0; y < sampling.vertical; ++y) {
      for (std::uint32_t x = 0; x < sampling.horizontal; ++x) {
        units_.push_back({lines.line(y + 1) + x, sampling, x, y, member});
      }
    }
  }
}

// A row that the window's end has cut in two is taken in parts.
void LosslessRows::take(McuRange mcus) {
  if (mcus.count == 0) return;
  const auto row = static_cast<std::uint32_t>(mcus.first / scan_.mcus_across);
  const bool ends_row = mcus.end() % scan_.mcus_across == 0;
  unsigned bits = 0;
  for (Lines& lines : members_) {
    const std::size_t across = lines.sampling.horizontal;
    bits |= compiled_for(context_.kernels.isa, [&] {
      return take_lines(lines, row, {mcus.first % scan_.mcus_across * across, mcus.count * across});
    });
    if (ends_row) std::copy_n(lines.line(lines.sampling.vertical), lines.width, lines.line(0));
  }
  if (bits >> (scan_.precision - scan_.point_transform) != 0)
    too_large_ = {std::min(too_large_.first, row), row + 1};
  is_first_row_ = is_first_row_ && !ends_row;
}

unsigned LosslessRows::take_lines(Lines& lines, std::uint32_t row, Extent columns) const {
  Image16& plane = *lines.plane;
  const unsigned shift = scan_.point_transform;
  const unsigned largest = (1U << scan_.precision) - 1;
  const std::size_t end = std::min<std::size_t>(columns.end(), plane.width);
  const std::uint32_t top = row * lines.sampling.vertical;
  std::uint16_t bits = 0;
  for (std::uint32_t y = 0; y < lines.sampling.vertical && top + y < plane.height && columns.at < end; ++y) {
    const std::uint16_t* above = lines.line(y);
    std::uint16_t* line = lines.line(y + 1);
    const bool is_first = is_first_row_ && y == 0;
    if (columns.at == 0) {
      line[0] =
          static_cast<std::uint16_t>(line[0] + (is_first ? middle_gray(scan_.precision - shift) : above[0]));
    }
    const std::size_t start = std::max<std::size_t>(columns.at, 1);
    add_predictions(is_first ? 1 : scan_.predictor, above, line, {start, end - start});
    std::uint16_t* samples = plane.row(top + y).data();
    for (std::size_t x = columns.at; x < end; ++x) {
      bits |= line[x];
      samples[x] = static_cast<std::uint16_t>((unsigned{line[x]} << shift) & largest);
    }
  }
  return bits;
}

void LosslessRows::lose(McuRange mcus) {
  is_damaged_ = true;
  for (std::size_t mcu = mcus.first; mcu < mcus.end(); ++mcu) {
    for (const Unit& unit : units_) {
      Image16& plane = *members_[unit.member].plane;
      const std::size_t x = mcu % scan_.mcus_across * unit.sampling.horizontal + unit.x;
      const auto y = static_cast<std::uint32_t>(mcu / scan_.mcus_across * unit.sampling.vertical + unit.y);
      if (x < plane.width && y < plane.height) plane.row(y)[x] = middle_gray(scan_.precision);
    }
  }
}

void LosslessRows::count_bits(std::size_t mcu, std::size_t bits) const {
  const auto [across, down] = members_[0].sampling;
  context_.count_bits(
      context_.frame.block_index(scan_.members[0].component,
                                 static_cast<std::uint32_t>(mcu % scan_.mcus_across * across / 8),
                                 static_cast<std::uint32_t>(mcu / scan_.mcus_across * down / 8)),
      bits);
}

void LosslessRows::finish() const {
  if (too_large_.end == 0 || is_damaged_) return;
  // The samples may have been wrong since their interval began, and stay so to its end.
  const std::uint64_t interval =
      scan_.restart_interval != 0 ? scan_.restart_interval / scan_.mcus_across : scan_.mcus_down;
  const Frame& frame = context_.frame;
  const std::uint32_t lone =
      members_.size() == 1 ? frame.components[scan_.members[0].component].sampling.vertical : 1;
  const auto top_of = [&](std::uint64_t row) {
    return static_cast<std::uint32_t>(
        std::min<std::uint64_t>(ceil_div(row * frame.max_sampling.vertical, lone), frame.height));
  };
  context_.report.add(rules::sample_range, offset_,
                      text("the differences add up to samples of more than ", scan_.precision, " bits"),
                      {std::min(top_of(too_large_.first / interval * interval), frame.height - 1),
                       top_of(round_up<std::uint64_t>(too_large_.end, interval))});
}

}  // namespace jfif::entropy
