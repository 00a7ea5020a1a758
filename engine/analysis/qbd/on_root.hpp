#pragma once

#include <functional>

#include "engine/analysis/qbd/poisson_equation.hpp"
#include "engine/analysis/qbd/solve.hpp"

namespace sojourn::qbd {

/// Copies a spread problem of few phases to the first rank, and gives all ranks what `solve` finds
/// there.
MeanExcess solve_on_root(const ExcessProblem& problem,
                         const std::function<MeanExcess(const ExcessProblem&)>& solve);

}  // namespace sojourn::qbd
