#pragma once

#include "engine/analysis/qbd/poisson_equation.hpp"
#include "engine/analysis/qbd/solve.hpp"

namespace sojourn::qbd {

/// Dense level reduction with a matrix-geometric tail. It needs no truncation and is indifferent to
/// stiffness, but its work grows with the cube of the phases.
Solution solve_directly(const ExcessProblem& problem, const SolveOptions& options);

/// Estimates the floating-point operations of a direct solve.
double direct_work(double phases, double levels);

double direct_bytes(double phases, double levels);

}  // namespace sojourn::qbd
