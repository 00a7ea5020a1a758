#include "engine/analysis/stationary/steady_state.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <optional>

#include "engine/analysis/stationary/irreducible.hpp"
#include "engine/analysis/stationary/reducible.hpp"
#include "engine/analysis/stationary/saved_distribution.hpp"
#include "engine/chain/structure.hpp"
#include "engine/core/parallel.hpp"

namespace sojourn {
namespace {

Solution solve_any(const ChainRows& chain, const DistributionRequest& request, const Goal& goal,
                   const SolveOptions& options, std::size_t& classes_found) {
  std::vector<StateIndex> starts;
  starts.reserve(request.start.size());
  for (const StateWeight& start : request.start) starts.push_back(start.state);
  Reach reach;
  std::optional<ClosedClasses> found;
  // Neither search can be split, so they run side by side.
  for_each_task(2, [&](std::size_t search) {
    if (search == 0) reach = reach_from(chain, starts);
    if (search == 1 && !all_lead_to(chain, starts[0])) found = closed_classes(chain);
  });
  if (found || starts.size() > 1 || reach.count < chain.states()) {
    const ClosedClasses classes = found ? *std::move(found) : closed_classes(chain);
    classes_found = classes.count;
    if (classes.count > 1 || std::ranges::count(classes.class_of, ClosedClasses::transient) > 0) {
      return solve_reducible(chain, classes, reach.reached, request.start, goal, options);
    }
  }
  classes_found = 1;
  return solve_irreducible(chain, goal, options, {.reach = starts.size() == 1 ? &reach : nullptr});
}

}  // namespace

void check_request(const DistributionRequest& request, std::size_t states, std::size_t own_states,
                   double tolerance) {
  if (!(tolerance > 0)) throw InputError("the tolerance must be positive");
  if (request.start.empty()) throw InputError("the chain needs a state to start in");
  for (const auto& [state, weight] : request.start) {
    if (state >= states) {
      throw InputError(
          fmt::format("the start is state {}, but there are only {} states", state, states));
    }
    if (!(weight > 0) || !std::isfinite(weight)) {
      throw InputError(fmt::format("the start's weight for state {} must be positive", state));
    }
  }
  for (const auto& [values, uncertainties] : request.rewards) {
    const bool fits = values.size() == own_states &&
                      (uncertainties.empty() || uncertainties.size() == own_states);
    if (!fits || !std::ranges::all_of(values, [](double v) { return std::isfinite(v); }) ||
        !std::ranges::all_of(uncertainties, [](double u) { return u >= 0; })) {
      throw InputError(fmt::format("a reward needs a finite value for each of {} states", states));
    }
  }
}

DistributionResult solve_steady_state(const ChainRows& chain, const DistributionRequest& request,
                                      const SolveOptions& options) {
  const Clock::time_point start = Clock::now();
  check_request(request, chain.states(), chain.states(), options.tolerance);
  identify_by_chain(options, Communicator::alone(), [&] { return fingerprint_of(chain); });
  Goal goal{.tolerance = options.tolerance, .rewards = request.rewards};
  if (request.every_state) goal.first_relative = 0;

  DistributionResult result;
  auto [enclosure, summary] = solve_any(chain, request, goal, options, result.closed_classes);
  result.mass = enclosure.mass();
  for (const Reward& reward : request.rewards) result.rewards.push_back(enclosure.mean(reward));
  result.distribution = std::move(enclosure.distribution);
  result.summary = std::move(summary);
  result.summary.states = chain.states();
  result.summary.seconds = seconds_since(start);
  return result;
}

DistributionResult solve_steady_state(const SparseGenerator& generator,
                                      const DistributionRequest& request,
                                      const SolveOptions& options) {
  return solve_steady_state(ChainRows(generator), request, options);
}

}  // namespace sojourn
