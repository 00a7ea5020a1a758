// The stationary distribution by elimination without subtraction (Grassmann, Taksar and Heyman,
// "Regenerative analysis and steady state distributions for Markov chains"). Its bound counts
// roundings, and so holds for the tiniest probability of the stiffest chain. docs/bounds.md derives
// it.
#pragma once

#include "engine/analysis/solution.hpp"
#include "engine/core/solve_options.hpp"
#include "engine/linear/fronts.hpp"

namespace sojourn {

enum class Arithmetic {
  fast,       ///< vectorised doubles
  unbounded,  ///< more digits and no limit on the exponent, at some fifty times the cost
};

std::size_t bytes_for_a_rate(Arithmetic arithmetic);

/// `inflows` is the transpose of the irreducible `generator`. The distribution is conditional on
/// the states from `first_wanted` on. If underflow may have harmed it, it has no errors. Throws
/// LimitError.
Enclosure eliminate(const SparseGenerator& generator, const SparseGenerator& inflows,
                    const FrontTree& tree, Arithmetic arithmetic, std::size_t first_wanted,
                    const SolveOptions& options);

}  // namespace sojourn
