#pragma once

#include "engine/analysis/qbd/poisson_equation.hpp"
#include "engine/analysis/qbd/saved_bias.hpp"
#include "engine/analysis/qbd/solve.hpp"

namespace sojourn::qbd {

/// So few phases are not aggregated, and must not be distributed.
inline constexpr std::size_t phases_for_one_grid = 8;

/// Solves by line multigrid, on as many levels as the certificate turns out to need. It resumes
/// from what is `saved`, and saves there.
Solution solve_iteratively(const ExcessProblem& problem, const SolveOptions& options,
                           SavedBias& saved);

/// The floating-point operations that a dense solver would do in the same time, roughly.
double iterative_work(const ExcessProblem& problem, double tolerance);

double least_iterative_bytes(double phases, double levels);

}  // namespace sojourn::qbd
