#pragma once

#include <span>

#include "engine/analysis/solution.hpp"
#include "engine/chain/closed_classes.hpp"

namespace sojourn {

/// Collective: solves each closed class that the start leads to, and weights it by the probability
/// of ending in it. A state stays on its rank. Throws LimitError.
Solution solve_reducible(const SparseGenerator& chain, const ClosedClasses& classes,
                         std::span<const StateWeight> start, const Goal& goal,
                         const SolveOptions& options);

}  // namespace sojourn
