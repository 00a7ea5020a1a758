#pragma once

#include <span>
#include <vector>

#include "engine/analysis/solution.hpp"

namespace sojourn::test {

/// The stationary distribution of any small chain, from a computation in 100 digits that shares
/// nothing with the engine.
std::vector<long double> reference_steady_state(const SparseGenerator& generator,
                                                std::span<const StateWeight> start);

/// Checks the bounds on the distribution and on every reward against the true distribution,
/// whatever the outcome.
void check_bounds_hold(const Solution& result, const DistributionRequest& request,
                       std::span<const long double> truth);

/// Checks also that all that was asked for is within the tolerance.
void check_solved(const Solution& result, const DistributionRequest& request,
                  std::span<const long double> truth, double tolerance = 1e-6);

}  // namespace sojourn::test
