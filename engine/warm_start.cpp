#include "engine/warm_start.hpp"

#include <string>

#include "engine/stationary/iteration/methods.hpp"
#include "engine/stationary/iteration/refinement.hpp"

namespace sojourn {

using namespace stationary;

Solution solve_from_guess(const ChainRows& chain, const Goal& goal, std::span<const double> guess,
                          const SolveOptions& options) {
  // A generous figure for the hierarchy and the vectors.
  const double bytes = SparseGenerator::bytes_needed(
      24 * static_cast<double>(chain.states()), static_cast<double>(chain.count_transitions()));
  if (!guess.empty() && options.solver == Solver::automatic && bytes <= options.max_memory) {
    Refinement refinement(chain, goal, guess, options);
    const Refinement::Ending ending =
        refinement.run(*make_bicgstab(make_multilevel(refinement.flows())), {.to_halve = 60});
    Solution solution{refinement.take_enclosure(),
                      {.method = std::string(description_of(Solver::bicgstab_multilevel)),
                       .choice = "from a similar chain's law",
                       .iterations = refinement.steps()}};
    solution.summary.conclude(goal.excess(solution.enclosure) <= 1, options);
    if (ending != Refinement::Ending::stalled && !solution.enclosure.empty()) return solution;
  }
  return solve_irreducible(chain, goal, options);
}

}  // namespace sojourn
