#include "engine/analysis/stationary/spread_steady_state.hpp"

#include "engine/analysis/stationary/saved_distribution.hpp"
#include "engine/analysis/stationary/spread_reducible.hpp"
#include "engine/analysis/stationary/steady_state.hpp"
#include "engine/chain/classes.hpp"

namespace sojourn {
namespace {

Solution solve_by_classes(const SpreadChain& chain, const DistributionRequest& request,
                          const Goal& goal, const SolveOptions& options,
                          std::size_t& count_of_classes) {
  SpreadClasses classes = closed_classes(chain, options);
  count_of_classes = classes.count;
  const auto is_first = [](StateIndex root) { return root == 0; };
  if (!chain.communicator().all(std::ranges::all_of(classes.root_of, is_first))) {
    return solve_reducible(chain, classes, request.start, goal, options);
  }
  classes = {};
  return solve_irreducible(chain, goal, options);
}

}  // namespace

SpreadDistributionResult solve_steady_state(const SpreadChain& chain,
                                            const DistributionRequest& request,
                                            const SolveOptions& options) {
  const Clock::time_point start = Clock::now();
  const Communicator& communicator = chain.communicator();
  communicator.locally(
      [&] { check_request(request, chain.states(), chain.own_states(), options.tolerance); });
  identify_by_chain(options, communicator, [&] { return fingerprint_of(chain); });
  Goal goal{.tolerance = options.tolerance, .rewards = request.rewards};
  if (request.every_state) goal.first_relative = 0;

  SpreadDistributionResult result;
  Solution solution;
  const double bytes = communicator.max(bytes_to_find_classes(chain));
  if (const double limit = communicator.min(options.memory_left()); bytes > limit) {
    solution.summary.record(options.lack_of_memory("it", bytes));
  } else {
    try {
      solution = solve_by_classes(chain, request, goal, options, result.closed_classes);
    } catch (const LimitError&) {
      conclude_together(solution.summary, false, options, communicator);
    }
  }
  Enclosure& enclosure = solution.enclosure;
  result.mass = enclosure.mass();
  for (const Reward& reward : request.rewards) result.rewards.push_back(enclosure.mean(reward));
  result.distribution = std::move(enclosure.distribution);
  result.errors = std::move(enclosure.errors);
  result.summary = std::move(solution.summary);
  result.summary.states = chain.states();
  result.summary.seconds = communicator.max(seconds_since(start));
  return result;
}

}  // namespace sojourn
