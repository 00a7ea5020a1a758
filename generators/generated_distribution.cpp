#include "generators/generated_distribution.hpp"

#include <algorithm>

#include "engine/spread/backend.hpp"
#include "engine/spread/steady_state.hpp"

namespace sojourn {

stationary::Solution solve_generated(GeneratedChain chain, SolveOptions options) {
  const Communicator& communicator = communicator_of(options);
  const stationary::Goal goal{.tolerance = options.tolerance, .rewards = chain.rewards};
  const auto states = static_cast<double>(chain.partition.count(communicator.rank()));
  const double held = states * (static_cast<double>(chain.rewards.size() * sizeof(double)) +
                                chain.bytes_for_a_state);
  stationary::Solution solution;
  if (options.backend == nullptr) {
    const SparseGenerator rows =
        SparseGenerator::assemble(chain.partition.total(), chain.transitions);
    options.max_memory -=
        SparseGenerator::bytes_needed(states, static_cast<double>(rows.transitions())) + held;
    solution = stationary::solve_irreducible(ChainRows(rows), goal, options,
                                             {.guess = std::move(chain.guess)});
  } else {
    const SpreadChain rows =
        SpreadChain::assemble_together(communicator, chain.partition, chain.transitions);
    options.max_memory -= communicator.max(rows.own_bytes() + held);
    solution = stationary::solve_irreducible(rows, goal, options, std::move(chain.guess));
  }
  check_finished(solution.summary);
  if (solution.enclosure.empty()) {
    throw OutOfReach(Outcome::breakdown, "no solver could bound the chain's distribution");
  }
  return solution;
}

Effort effort_of_a_rank(Effort whole, const SolveOptions& options) {
  const auto ranks = static_cast<double>(communicator_of(options).size());
  whole.bytes /= ranks;
  // The forecast is for two cores.
  whole.seconds /= std::max(1.0, ranks / 2);
  return whole;
}

}  // namespace sojourn
