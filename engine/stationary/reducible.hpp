#pragma once

#include "engine/stationary/irreducible.hpp"
#include "engine/stationary/structure.hpp"

namespace sojourn::stationary {

/// Solves each closed class that is `reached` from the start, and weights it by the probability of
/// ending in it.
Solution solve_reducible(const ChainRows& chain, const ClosedClasses& classes,
                         const std::vector<bool>& reached, std::span<const StateWeight> start,
                         const Goal& goal, const SolveOptions& options);

}  // namespace sojourn::stationary
