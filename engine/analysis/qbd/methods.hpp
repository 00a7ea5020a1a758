// The methods among which `solve_mean_excess` chooses.
#pragma once

#include <functional>

#include "engine/analysis/qbd/poisson_equation.hpp"
#include "engine/analysis/qbd/saved_bias.hpp"

namespace sojourn::qbd {

/// Dense level reduction with a matrix-geometric tail. It needs no truncation and is indifferent to
/// stiffness, but its work grows with the cube of the phases.
Solution solve_directly(const ExcessProblem& problem, const SolveOptions& options);

/// Estimates the floating-point operations of a direct solve.
double direct_work(double phases, double levels);

double direct_bytes(double phases, double levels);

/// So few phases are not aggregated, and must not be distributed.
inline constexpr std::size_t phases_for_one_grid = 8;

/// Solves by line multigrid, on as many levels as the certificate turns out to need. It resumes
/// from what is `saved`, and saves there.
Solution solve_iteratively(const ExcessProblem& problem, const SolveOptions& options,
                           SavedBias& saved);

/// The floating-point operations that a dense solver would do in the same time, roughly.
double iterative_work(const ExcessProblem& problem, double tolerance);

double least_iterative_bytes(double phases, double levels);

/// Copies a distributed problem of few phases to the first rank, and gives all ranks what `solve`
/// finds there.
Solution solve_on_root(const ExcessProblem& problem,
                       const std::function<Solution(const ExcessProblem&)>& solve);

}  // namespace sojourn::qbd
