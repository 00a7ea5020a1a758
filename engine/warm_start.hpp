#pragma once

#include <span>

#include "engine/stationary/irreducible.hpp"

namespace sojourn {

/// Solves a large irreducible chain from a rough law, such as that of a similar chain, which saves
/// the rounds in which aggregation finds the size of tiny probabilities. If `guess` is empty, does
/// not lead to the goal, or the options name a solver, the chain is solved from nothing.
stationary::Solution solve_from_guess(const ChainRows& chain, const stationary::Goal& goal,
                                      std::span<const double> guess, const SolveOptions& options);

}  // namespace sojourn
