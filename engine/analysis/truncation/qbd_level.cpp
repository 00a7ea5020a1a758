#include "engine/analysis/truncation/qbd_level.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "engine/analysis/qbd/solve.hpp"
#include "engine/analysis/truncation/search.hpp"
#include "engine/core/errors.hpp"
#include "engine/core/rounding.hpp"

namespace sojourn {
namespace {

BoundedValue mean_excess(const Qbd& chain, std::span<const std::uint32_t> thresholds,
                         const SolveOptions& options) {
  const Solution result = solve_mean_excess(chain, thresholds, options);
  if (result.summary.solved()) return result.rewards.front();
  throw LimitError(result.summary.outcome,
                   fmt::format("no truncation level was found: {}", result.summary.message));
}

}  // namespace

std::size_t qbd_truncation_level(Qbd chain, std::span<const std::vector<std::uint32_t>> thresholds,
                                 std::size_t lowest, SolveOptions options) {
  options.tolerance /= 2;
  const SolveOptions finer = options.with_tolerance(options.tolerance / 16);
  std::vector<BoundedValue> wholes;
  for (const auto& set : thresholds) wholes.push_back(mean_excess(chain, set, finer));

  // The search counts its levels from a few below the lowest, at which it then starts.
  const std::size_t base = std::max<std::size_t>(lowest, 3) - 3;
  const auto solve = [&](const TruncationLevels& levels, double /*tolerance*/,
                         SolveSummary& /*summary*/) {
    chain.max_level = base + levels.front();
    TruncatedMeans solved{wholes, {{}}};
    for (std::size_t k = 0; k < wholes.size(); ++k) {
      const BoundedValue truncation = mean_excess(chain, thresholds[k], finer);
      solved.truncation_errors.front().push_back(std::abs(wholes[k].value - truncation.value) +
                                                 truncation.error_bound);
    }
    return std::vector{solved};
  };
  // A tail that is guessed too steep costs a few more solves, and one too flat a larger export.
  const TruncatedChains chains{geometric_tails({0.05}),
                               [](const TruncationLevels&) { return Cost{}; }, solve};
  const Solution reached = solve_truncated(chains, options);
  if (!reached.summary.solved()) throw LimitError(reached.summary.outcome, reached.summary.message);
  return base + reached.truncation_levels.front();
}

}  // namespace sojourn
