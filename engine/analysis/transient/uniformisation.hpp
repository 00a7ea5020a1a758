// Uniformisation: the distribution at time t is the sum over k of Poisson(k; rate t) times the
// distribution of the jump chain after k steps (Jensen, "Markoff Chains as an Aid in the Study of
// Markoff Processes").
#pragma once

#include <functional>

#include "engine/analysis/transient/problem.hpp"

namespace sojourn::transient {

/// Roughly the multiplications that it takes; infinite if the steps would be too many.
double uniformisation_work(const Problem& problem);

/// Sums the series until `is_enough`, which is asked now and then, or until its terms underflow. It
/// ends early if the jump chain settles, and breaks down after `max_work` multiplications.
Solution sum_jump_series(const Problem& problem, double max_work,
                         const std::function<bool(const Enclosure&)>& is_enough);

/// Sums it until the tolerance is met.
Solution solve_by_uniformisation(const Problem& problem, double max_work);

}  // namespace sojourn::transient
