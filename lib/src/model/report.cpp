#include "model/report.hpp"

#include <algorithm>
#include <utility>

#include "base/sort.hpp"
#include "base/text.hpp"

namespace jfif {

void Report::add(const Rule& rule, std::uint64_t offset, std::string message, RowRange lost, Verdict least) {
  if (rule.quiet && !is_checking()) return;
  if (is_strict()) throw Fault(rule, offset, message);
  has_seen_damage_ = has_seen_damage_ || lost.end > lost.first;
  if (lost.end > lost.first && (lost.end <= watched_.first || lost.first >= watched_.end)) {
    message += "; the rows that it spoils are outside the crop";
    lost = {};
  }
  const bool is_damage = lost.end > lost.first;
  if (is_damage) lost = {lost.first - std::min(lost.first, margin_), std::min(lost.end + margin_, height_)};

  const auto with_rows = [&] {
    return is_damage ? text(message, "; rows ", lost.first, " to ", lost.end - 1, " are lost or damaged")
                     : message;
  };
  // Not a Fault, which readers would take for one more thing to work around.
  if (is_damage && mode_ == Mode::failing_on_damage)
    throw Error(ErrorCode::corrupt, with_rows(), offset, rule.name);
  // The checker names each place. For anyone else, the same words twice are no news.
  const auto is_repeated = [&, words = with_rows()](const Warning& earlier) {
    return earlier.message == words && (!is_checking() || earlier.offset == offset);
  };
  if (std::ranges::any_of(warnings_, is_repeated)) return;

  // A file can break a rule every few bytes. Past a number, one entry stands for all the rest.
  constexpr std::size_t most_alike = 20;
  std::size_t alike = 0;
  for (std::size_t i = 0; i < warnings_.size(); ++i) {
    if (judgements_[i].rule != &rule || warnings_[i].is_damage() != is_damage || ++alike <= most_alike)
      continue;
    Warning& rest = warnings_[i];
    lost = {std::min(lost.first, rest.first_lost_row),
            std::max(lost.end, rest.first_lost_row + rest.lost_rows)};
    offset = rest.offset;
    warnings_.erase(warnings_.begin() + static_cast<std::ptrdiff_t>(i));
    least = std::max(least, judgements_[i].verdict);
    judgements_.erase(judgements_.begin() + static_cast<std::ptrdiff_t>(i));
    break;
  }
  if (alike >= most_alike) message = text("more faults of the kind '", rule.name, "' are not listed");
  warnings_.push_back({with_rows(), offset, lost.first, lost.end - lost.first, rule.name});
  const Verdict own = is_damage                              ? Verdict::damaged
                      : rule.severity == Severity::violation ? Verdict::nonconforming
                                                             : Verdict::valid;
  judgements_.push_back({&rule, std::max(own, least)});
}

void Report::add_damage(const Rule& rule, std::uint64_t offset, const std::string& message) {
  if (height_ != 0 || is_strict() || is_checking())
    return add(rule, offset, message, {0, height_}, Verdict::damaged);
  if (!early_damage_) early_damage_.emplace(rule, offset, message);
}

void Report::begin_picture(std::uint32_t height, std::uint32_t margin) {
  height_ = height;
  margin_ = margin;
  if (const std::optional<Fault> fault = std::exchange(early_damage_, std::nullopt)) add(*fault, {0, height});
}

std::vector<Finding> Report::findings() const {
  std::vector<Finding> findings;
  for (std::size_t i = 0; i < warnings_.size(); ++i) {
    const auto [rule, verdict] = judgements_[i];
    findings.push_back(
        {rule->name, rule->clause, rule->severity, warnings_[i].offset, warnings_[i].message, verdict});
  }
  sort_by(findings, &Finding::offset);
  return findings;
}

}  // namespace jfif
