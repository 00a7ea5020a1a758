#pragma once

#include "engine/analysis/solution.hpp"

namespace sojourn {

/// Collective: the stationary distribution of any finite chain from its start, with proved bounds.
/// Closed classes are weighted by the probabilities of ending in them. The distribution is that of
/// the own states, and all else is the same on every rank. Throws InputError if the request does
/// not fit the chain.
Solution solve_steady_state(const SparseGenerator& chain, const DistributionRequest& request,
                            const SolveOptions& options);

}  // namespace sojourn
