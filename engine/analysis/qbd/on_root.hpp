#pragma once

#include <functional>

#include "engine/analysis/qbd/poisson_equation.hpp"
#include "engine/analysis/qbd/solve.hpp"

namespace sojourn::qbd {

/// Copies a distributed problem of few phases to the first rank, and gives all ranks what `solve`
/// finds there.
Solution solve_on_root(const ExcessProblem& problem,
                       const std::function<Solution(const ExcessProblem&)>& solve);

}  // namespace sojourn::qbd
