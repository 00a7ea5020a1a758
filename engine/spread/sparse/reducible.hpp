#pragma once

#include "engine/spread/sparse/classes.hpp"
#include "engine/stationary/irreducible.hpp"

namespace sojourn::stationary {

/// All ranks together solve each closed class that the start leads to, and weight it by the
/// probability of ending in it. A state stays on its rank. Throws OutOfTime.
Solution solve_reducible(const SpreadChain& chain, const SpreadClasses& classes,
                         std::span<const StateWeight> start, const Goal& goal,
                         const SolveOptions& options);

}  // namespace sojourn::stationary
