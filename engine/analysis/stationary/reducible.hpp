#pragma once

#include "engine/analysis/stationary/irreducible.hpp"
#include "engine/chain/structure.hpp"

namespace sojourn {

/// Solves each closed class that is `reached` from the start, and weights it by the probability of
/// ending in it.
Solution solve_reducible(const ChainRows& chain, const ClosedClasses& classes,
                         const std::vector<bool>& reached, std::span<const StateWeight> start,
                         const Goal& goal, const SolveOptions& options);

}  // namespace sojourn
