#pragma once

#include "engine/analysis/solution.hpp"
#include "engine/chain/event_model.hpp"

namespace sojourn {

/// Collective: the stationary distribution of any finite chain from its start, with proved bounds.
/// Closed classes are weighted by the probabilities of ending in them. The distribution is that of
/// the own states, and all else is the same on every rank. Throws InputError if the request does
/// not fit the chain.
Solution solve_steady_state(const SparseGenerator& chain, const DistributionRequest& request,
                            const SolveOptions& options);

/// Builds a finite model's chain over the ranks of the options, and gives the mean of each reward.
/// A limit that is missed, in building too, ends up in the summary.
Solution solve_steady_state(const EventModel& model, SolveOptions options);

}  // namespace sojourn
