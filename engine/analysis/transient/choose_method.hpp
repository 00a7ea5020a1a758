#pragma once

#include "engine/analysis/transient/problem.hpp"
#include "engine/analysis/transient/transient_distribution.hpp"
#include "engine/chain/request.hpp"

namespace sojourn::transient {

/// Runs the method given. `automatic` tries the methods that suit the problem in turn, until one
/// meets the tolerance, and otherwise keeps the best result.
Solution solve_by_best_method(const Problem& problem, TransientMethod asked);

}  // namespace sojourn::transient
