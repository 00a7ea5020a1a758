#pragma once

#include "engine/chain_rows.hpp"
#include "engine/law.hpp"
#include "engine/solve_options.hpp"

namespace sojourn {

/// The long-run law of any finite chain from its start, with proved bounds. Closed classes are
/// weighted by the chances of ending in them. Throws InputError if the request does not fit the
/// chain.
LawResult solve_long_run(const SparseGenerator& generator, const LawRequest& request,
                         const SolveOptions& options);

/// The iterative solvers leave an irreducible matrix-free chain unstored.
LawResult solve_long_run(const ChainRows& chain, const LawRequest& request,
                         const SolveOptions& options);

/// Throws that InputError. The rewards are for the `own_states` that this process holds.
void check_request(const LawRequest& request, std::size_t states, std::size_t own_states,
                   double tolerance);

}  // namespace sojourn
