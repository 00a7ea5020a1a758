// The distribution of a model's irreducible chain, in one process or over the ranks of a back end.
#pragma once

#include <span>
#include <vector>

#include "engine/analysis/cost.hpp"
#include "engine/analysis/stationary/irreducible.hpp"

namespace sojourn {

struct GeneratedChain {
  Partition partition;
  /// It is asked only for this rank's states.
  TransitionFunction transitions;
  /// These two are for this rank's states. The guess may be empty on all ranks.
  std::span<const Reward> rewards;
  std::vector<double> guess;
  /// What the caller holds for each of its states besides the rewards.
  double bytes_for_a_state = 0;
};

/// With a back end, all ranks call this within Communicator::together. Throws LimitError if a limit
/// other than the tolerance is met, or if nothing could be proved.
Solution solve_generated(GeneratedChain chain, SolveOptions options);

/// What each rank of the back end, if any, needs for a solve that takes `whole` in one process.
Cost cost_on_a_rank(Cost whole, const SolveOptions& options);

}  // namespace sojourn
