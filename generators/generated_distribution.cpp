#include "generators/generated_distribution.hpp"

#include <algorithm>

#include "engine/analysis/stationary/spread_steady_state.hpp"
#include "engine/linear/backend.hpp"

namespace sojourn {

Solution solve_generated(GeneratedChain chain, SolveOptions options) {
  const Communicator& communicator = options.communicator();
  const Goal goal{.tolerance = options.tolerance, .rewards = chain.rewards};
  const auto states = static_cast<double>(chain.partition.count(communicator.rank()));
  const double held = states * (static_cast<double>(chain.rewards.size() * sizeof(double)) +
                                chain.bytes_for_a_state);
  Solution solution;
  if (!options.is_distributed()) {
    const SparseGenerator rows =
        SparseGenerator::assemble(chain.partition.total(), chain.transitions);
    options.reserve(SparseGenerator::bytes_needed(states, static_cast<double>(rows.transitions())) +
                    held);
    solution = solve_irreducible(ChainRows(rows), goal, options, {.guess = std::move(chain.guess)});
  } else {
    const SpreadChain rows =
        SpreadChain::assemble_together(communicator, chain.partition, chain.transitions);
    options.reserve(communicator.max(rows.own_bytes() + held));
    solution = solve_irreducible(rows, goal, options, std::move(chain.guess));
  }
  solution.summary.check_finished();
  if (solution.enclosure.empty()) {
    throw LimitError(Outcome::breakdown, "no solver could bound the chain's distribution");
  }
  return solution;
}

Cost cost_on_a_rank(Cost whole, const SolveOptions& options) {
  const auto ranks = static_cast<double>(options.communicator().size());
  whole.bytes /= ranks;
  // The forecast is for two cores.
  whole.seconds /= std::max(1.0, ranks / 2);
  return whole;
}

}  // namespace sojourn
