#include "engine/spread/long_run.hpp"

#include "engine/spread/sparse/classes.hpp"
#include "engine/spread/sparse/reducible.hpp"
#include "engine/stationary/iteration/saved_law.hpp"
#include "engine/stationary/long_run.hpp"

namespace sojourn {

SpreadLawResult solve_long_run(const SpreadChain& chain, const LawRequest& request,
                               const SolveOptions& options) {
  using namespace stationary;
  const Clock::time_point start = Clock::now();
  const Team& team = chain.team();
  team.locally(
      [&] { check_request(request, chain.states(), chain.own_states(), options.tolerance); });
  identify_by_chain(options, team, [&] { return fingerprint_of(chain); });
  Goal goal{.tolerance = options.tolerance, .rewards = request.rewards};
  if (request.every_state) goal.first_relative = 0;

  SpreadLawResult result;
  Solution solution;
  const double bytes = team.most(bytes_to_find_classes(chain));
  if (const double limit = team.least(options.max_memory); bytes > limit) {
    solution.summary.lacks_memory(bytes, limit);
  } else {
    SpreadClasses classes = closed_classes(chain);
    result.closed_classes = classes.count;
    if (team.all(std::ranges::all_of(classes.root_of, [](StateIndex root) { return root == 0; }))) {
      classes = {};
      solution = solve_irreducible(chain, goal, options);
    } else {
      solution = solve_reducible(chain, classes, request.start, goal, options);
    }
  }
  Enclosure& enclosure = solution.enclosure;
  result.mass = enclosure.mass();
  for (const Reward& reward : request.rewards) result.rewards.push_back(enclosure.mean(reward));
  result.law = std::move(enclosure.law);
  result.errors = std::move(enclosure.errors);
  result.summary = std::move(solution.summary);
  result.summary.states = chain.states();
  result.summary.seconds = team.most(seconds_since(start));
  return result;
}

}  // namespace sojourn
