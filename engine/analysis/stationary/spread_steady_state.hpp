// The long run of a chain whose rows are spread over the ranks of `options.backend`. All ranks call
// these functions together, within Communicator::together.
#pragma once

#include "engine/analysis/stationary/irreducible.hpp"
#include "engine/chain/spread_chain.hpp"

namespace sojourn {

/// All but `law` and `errors` is the same on every rank.
struct [[nodiscard]] SpreadDistributionResult : DistributionResult {
  /// Like `law`, for this rank's states: a proved bound on each probability's error. Whether
  /// anything was reached is told by `mass.is_known()`, for a rank may have no states.
  std::vector<double> errors;
};

/// As for a chain of one process. The request has the whole start, and this rank's part of each
/// reward. `options.memory_left()` is for each rank, beyond the chain and the request.
SpreadDistributionResult solve_steady_state(const SpreadChain& chain,
                                            const DistributionRequest& request,
                                            const SolveOptions& options);

/// For a chain that is known to be irreducible. `guess` is this rank's part of a rough
/// distribution, or is empty on all ranks.
Solution solve_irreducible(const SpreadChain& chain, const Goal& goal, const SolveOptions& options,
                           std::vector<double> guess = {});

}  // namespace sojourn
