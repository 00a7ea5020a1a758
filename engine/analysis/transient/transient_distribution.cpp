#include "engine/analysis/transient/transient_distribution.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "engine/analysis/transient/choose_method.hpp"
#include "engine/analysis/transient/problem.hpp"
#include "engine/analysis/transient/reachable.hpp"
#include "engine/core/errors.hpp"

namespace sojourn {
namespace {

void check_rewards(const std::vector<Reward>& rewards, std::size_t states) {
  for (const Reward& reward : rewards) {
    const bool fits = reward.values.size() == states &&
                      (reward.uncertainties.empty() || reward.uncertainties.size() == states);
    if (!fits || !std::ranges::all_of(reward.values, [](double x) { return std::isfinite(x); })) {
      throw InputError(
          fmt::format("a reward must have a finite value for each of the {} states", states));
    }
  }
}

DistributionResult nothing_reached(const DistributionRequest& request, Outcome outcome,
                                   std::string message) {
  return {.summary = {.outcome = outcome, .message = std::move(message)},
          .rewards = std::vector<BoundedValue>(request.rewards.size())};
}

std::vector<double> entries_at(const std::vector<double>& values,
                               std::span<const StateIndex> kept) {
  std::vector<double> result(values.empty() ? 0 : kept.size());
  for (std::size_t k = 0; k < result.size(); ++k) result[k] = values[kept[k]];
  return result;
}

DistributionResult solve_whole(const SparseGenerator& generator, const DistributionRequest& request,
                               double time, const SolveOptions& options, TransientMethod method) {
  return transient::solve_by_best_method(
      {generator, request, options, time, transient::fastest_rate(generator)}, method);
}

/// States that are not reached must neither set the pace nor take a share of the error bound.
DistributionResult solve_part(const SparseGenerator& generator, const DistributionRequest& request,
                              double time, SolveOptions options, TransientMethod method,
                              const std::vector<bool>& reached) {
  std::vector<StateIndex> kept;
  std::vector<StateIndex> new_index(generator.states());
  double bytes = 2 * sizeof(double) * static_cast<double>(generator.states());
  for (StateIndex state = 0; state < generator.states(); ++state) {
    if (!reached[state]) continue;
    new_index[state] = static_cast<StateIndex>(kept.size());
    kept.push_back(state);
    bytes += SparseGenerator::bytes_needed(static_cast<double>(1 + 2 * request.rewards.size()),
                                           static_cast<double>(generator.targets(state).size()));
  }
  if (bytes > options.memory_left()) {
    return nothing_reached(request, Outcome::out_of_memory,
                           transient::out_of_memory(bytes, options).message);
  }
  options.reserve(bytes);

  DistributionRequest part{.start = request.start, .every_state = request.every_state};
  for (StateWeight& entry : part.start) entry.state = new_index[entry.state];
  for (const Reward& reward : request.rewards) {
    part.rewards.push_back(
        {entries_at(reward.values, kept), entries_at(reward.uncertainties, kept)});
  }
  DistributionResult result = solve_whole(
      transient::renumbered(generator, kept, new_index, kept.size()), part, time, options, method);
  if (result.distribution.empty()) return result;
  std::vector<double> distribution(generator.states());
  for (std::size_t k = 0; k < kept.size(); ++k) distribution[kept[k]] = result.distribution[k];
  result.distribution = std::move(distribution);
  return result;
}

}  // namespace

DistributionResult solve_at_time(const SparseGenerator& generator,
                                 const DistributionRequest& request, double time,
                                 const SolveOptions& options, TransientMethod method) {
  const Clock::time_point began = Clock::now();
  transient::check_time(time);
  transient::check_start(request.start, generator.states());
  check_rewards(request.rewards, generator.states());
  if (!(options.tolerance >= transient::tightest_tolerance)) {
    return nothing_reached(request, Outcome::tolerance_missed,
                           transient::beyond_precision(options.tolerance));
  }
  const std::vector<bool> stops(time == 0 ? generator.states() : 0, true);
  const std::vector<bool> reached =
      transient::reachable_from(generator, transient::states_of(request.start), stops);
  DistributionResult result = std::find(reached.begin(), reached.end(), false) == reached.end()
                                  ? solve_whole(generator, request, time, options, method)
                                  : solve_part(generator, request, time, options, method, reached);
  result.summary.seconds = seconds_since(began);
  return result;
}

}  // namespace sojourn
