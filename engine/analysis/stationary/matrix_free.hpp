#pragma once

#include <functional>

#include "engine/linear/linear_solver.hpp"
#include "engine/linear/operator.hpp"

namespace sojourn {

/// Sets `residual` to the present distribution times P - I, and returns the error of what is wanted
/// as a multiple of the one allowed. It is told the least such ratio so far.
using Examination = std::function<double(Vector& residual, double least_ratio)>;

/// Improves the stationary distribution of a chain in discrete time, of which only the operator
/// P - I is known, until the ratio is at most 1 or stops falling. Such a chain has no residual with
/// a proved bound, so the caller estimates the errors. The solver is GMRES if the options ask for
/// it, and else BiCGStab.
void iterate_on_operator(const Operator& generator, Vector& distribution,
                         const Examination& examine, StagnationCriterion criterion,
                         const SolveOptions& options);

}  // namespace sojourn
