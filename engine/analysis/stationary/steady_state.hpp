#pragma once

#include "engine/chain/chain_rows.hpp"
#include "engine/chain/distribution.hpp"
#include "engine/core/solve_options.hpp"

namespace sojourn {

/// The stationary distribution of any finite chain from its start, with proved bounds. Closed
/// classes are weighted by the probabilities of ending in them. Throws InputError if the request
/// does not fit the chain.
DistributionResult solve_steady_state(const SparseGenerator& generator,
                                      const DistributionRequest& request,
                                      const SolveOptions& options);

/// The iterative solvers leave an irreducible matrix-free chain unstored.
DistributionResult solve_steady_state(const ChainRows& chain, const DistributionRequest& request,
                                      const SolveOptions& options);

/// Throws that InputError. The rewards are for the `own_states` that this process holds.
void check_request(const DistributionRequest& request, std::size_t states, std::size_t own_states,
                   double tolerance);

}  // namespace sojourn
