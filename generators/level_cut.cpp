#include "generators/level_cut.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "engine/analysis/qbd/solve.hpp"
#include "engine/core/errors.hpp"
#include "engine/core/rounding.hpp"

namespace sojourn {
namespace {

BoundedValue mean_excess(const Qbd& chain, std::span<const std::uint32_t> thresholds,
                         const SolveOptions& options) {
  const MeanExcess result = solve_mean_excess(chain, thresholds, options);
  if (result.summary.solved()) return result.mean;
  throw LimitError(result.summary.outcome,
                   fmt::format("no level to cut it at was found: {}", result.summary.message));
}

/// A bound on the difference between two positive values, relative to the first.
double relative_gap(const BoundedValue& whole, const BoundedValue& cut) {
  if (whole.value <= negligible && cut.value <= negligible) return 0;
  return rounded_up((std::abs(whole.value - cut.value) + whole.error_bound + cut.error_bound) /
                    (whole.value - whole.error_bound));
}

struct Trial {
  std::size_t level = 0;
  double gap = 0;
};

/// The gap ends up falling geometrically, but more slowly at first, so the level at most doubles.
std::size_t next_level(const Trial& before, const Trial& last, double wanted_gap) {
  if (last.gap >= before.gap) return 2 * last.level;
  const double levels = static_cast<double>(last.level - before.level) *
                        std::log(last.gap / wanted_gap) / std::log(before.gap / last.gap);
  return last.level + 1 +
         static_cast<std::size_t>(std::min(levels, static_cast<double>(last.level)));
}

}  // namespace

std::size_t level_to_cut_at(Qbd chain, std::span<const std::vector<std::uint32_t>> thresholds,
                            std::size_t lowest, SolveOptions options) {
  const double allowed_gap = options.tolerance / 2;
  options.tolerance = allowed_gap / 8;
  std::vector<BoundedValue> wholes;
  for (const auto& set : thresholds) wholes.push_back(mean_excess(chain, set, options));

  Trial before;
  for (Trial last{std::max<std::size_t>(lowest, 1)};;) {
    chain.max_level = last.level;
    for (std::size_t k = 0; k < wholes.size() && last.gap <= allowed_gap; ++k) {
      last.gap = relative_gap(wholes[k], mean_excess(chain, thresholds[k], options));
    }
    if (last.gap <= allowed_gap) return last.level;
    const std::size_t level = next_level(before, last, allowed_gap / 2);
    before = last;
    last = {level};
  }
}

}  // namespace sojourn
