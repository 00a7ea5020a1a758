// Hands a small distributed chain to the solvers of one process. All ranks call these functions
// together.
#pragma once

#include "engine/analysis/stationary/irreducible.hpp"
#include "engine/chain/sparse_generator.hpp"

namespace sojourn {

/// Whether a copy of the whole chain is small, both in itself and beside the memory allowed.
bool fits_one_rank(const SparseGenerator& chain, const Goal& goal, const SolveOptions& options);

/// The first rank solves the irreducible chain, and each gets its part of the distribution. If the
/// goal has a `first_wanted`, that must be its `first_relative` on every rank.
Solution solve_on_one_rank(const SparseGenerator& chain, const Goal& goal,
                           const SolveOptions& options);

}  // namespace sojourn
