#pragma once

#include "engine/analysis/stationary/irreducible.hpp"
#include "engine/chain/classes.hpp"

namespace sojourn {

/// All ranks together solve each closed class that the start leads to, and weight it by the
/// probability of ending in it. A state stays on its rank. Throws LimitError.
Solution solve_reducible(const SpreadChain& chain, const SpreadClasses& classes,
                         std::span<const StateWeight> start, const Goal& goal,
                         const SolveOptions& options);

}  // namespace sojourn
