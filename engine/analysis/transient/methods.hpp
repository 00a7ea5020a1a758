// The methods for the distribution at a time. Each is described in the source file of its name.
#pragma once

#include <functional>

#include "engine/analysis/transient/problem.hpp"
#include "engine/analysis/transient/transient_distribution.hpp"

namespace sojourn::transient {

/// Roughly the multiplications that uniformisation takes; infinite if the steps would be too many.
double uniformisation_work(const Problem& problem);

/// Sums the series until `is_enough`, which is asked now and then, or until its terms underflow. It
/// ends early if the jump chain settles, and breaks down after `max_work` multiplications.
Solution sum_jump_series(const Problem& problem, double max_work,
                         const std::function<bool(const Enclosure&)>& is_enough);

/// Sums it until the tolerance is met.
Solution solve_by_uniformisation(const Problem& problem, double max_work);

/// Roughly the multiplications that squaring takes.
double squaring_work(const Problem& problem);

Solution solve_by_squaring(const Problem& problem);

/// Roughly the multiplications that implicit stepping takes, which costs an ordering of the states
/// to find; infinite if the factors would not fit the memory.
double implicit_work(const Problem& problem);

/// Breaks down after `max_work` multiplications.
Solution solve_by_implicit_steps(const Problem& problem, double max_work);

/// Runs the method given. `automatic` tries the methods that suit the problem in turn, until one
/// meets the tolerance, and otherwise keeps the best result.
Solution solve_by_best_method(const Problem& problem, TransientMethod asked);

}  // namespace sojourn::transient
