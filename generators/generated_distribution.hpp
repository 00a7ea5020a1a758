// The distribution of a model's irreducible chain, in one process or over the ranks of a back end.
#pragma once

#include <span>
#include <vector>

#include "engine/stationary/irreducible.hpp"
#include "generators/reach.hpp"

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

/// With a back end, all ranks call this within Communicator::together. Throws OutOfReach if a limit
/// other than the tolerance is met, or if nothing could be proved.
stationary::Solution solve_generated(GeneratedChain chain, SolveOptions options);

/// What each rank of the back end, if any, needs for a solve that takes `whole` in one process.
Effort effort_of_a_rank(Effort whole, const SolveOptions& options);

}  // namespace sojourn
