#include "engine/analysis/stationary/steady_state.hpp"

#include <algorithm>
#include <optional>

#include "engine/analysis/solver_sequence.hpp"
#include "engine/analysis/stationary/irreducible.hpp"
#include "engine/analysis/stationary/reducible.hpp"
#include "engine/analysis/stationary/saved_distribution.hpp"
#include "engine/chain/state_space.hpp"

namespace sojourn {
namespace {

Solution solve_by_classes(const SparseGenerator& chain, const DistributionRequest& request,
                          const SolveOptions& options, std::size_t& count_of_classes) {
  const Goal goal = Goal::of(request, options.tolerance);
  const bool has_one_start = request.start.size() == 1 && !chain.layout().is_distributed();
  std::optional<ClosedClasses> classes;
  Layers layers;
  if (has_one_start) {
    // Two quick searches show most chains to be irreducible. Neither can be split, so they run side
    // by side.
    for_each_task(2, [&](std::size_t search) {
      if (search == 0) layers = search_from(chain, states_of(request.start));
      if (search == 1 && !all_lead_to(chain, request.start[0].state))
        classes = closed_classes(chain, options);
    });
  }
  if (!classes && layers.count < chain.states()) classes = closed_classes(chain, options);
  count_of_classes = classes ? classes->count : 1;
  const auto is_first = [](StateIndex root) { return root == 0; };
  if (classes && !chain.communicator().all(std::ranges::all_of(classes->root_of, is_first))) {
    return solve_reducible(chain, *classes, request.start, goal, options);
  }
  classes.reset();
  return solve_irreducible(chain, goal, options, {.layers = has_one_start ? &layers : nullptr});
}

}  // namespace

Solution solve_steady_state(const SparseGenerator& chain, const DistributionRequest& request,
                            const SolveOptions& options) {
  const Clock::time_point start = Clock::now();
  if (!(options.tolerance > 0)) throw InputError("the tolerance must be positive");
  const Communicator& communicator = chain.communicator();
  Solution solution;
  communicator.together("a stationary distribution", [&] {
    communicator.locally([&] { check_request(request, chain); });
    identify_by_chain(options, communicator, [&] { return fingerprint_of(chain); });
    std::size_t classes = 0;
    within_shared_limits(solution.summary, communicator,
                         [&] { solution = solve_by_classes(chain, request, options, classes); });
    solution.evaluate(request.rewards);
    solution.closed_classes = classes;
    solution.summary.states = chain.states();
    solution.summary.seconds = communicator.max(seconds_since(start));
  });
  return solution;
}

Solution solve_steady_state(const EventModel& model, SolveOptions options) {
  Solution solution{.rewards = std::vector<BoundedValue>(model.rewards.size())};
  within_limits(solution.summary, [&] {
    Chain chain = build_chain(model, options);
    chain.communicator().together(
        "a chain's memory", [&] { options.reserve(chain.communicator().max(chain.bytes())); });
    DistributionRequest request{chain.start};
    for (RewardStructure& structure : chain.rewards)
      request.rewards.push_back(std::move(structure.reward));
    solution = solve_steady_state(chain.generator, request, options);
  });
  return solution;
}

}  // namespace sojourn
