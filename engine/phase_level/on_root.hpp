#pragma once

#include <functional>

#include "engine/phase_level/poisson_equation.hpp"
#include "engine/phase_level/solve.hpp"

namespace sojourn::phase_level {

/// Copies a spread problem of few phases to the first rank, and gives all ranks what `solve` finds
/// there.
MeanExcess solve_on_root(const ExcessProblem& problem,
                         const std::function<MeanExcess(const ExcessProblem&)>& solve);

}  // namespace sojourn::phase_level
