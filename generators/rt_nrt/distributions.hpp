#pragma once

#include "generators/tails/distribution.hpp"
#include "models/rt_nrt/cell.hpp"

namespace sojourn::rt_nrt {

/// The tails of the channels that calls hold, and of the transfers in progress.
Distributions exact_distributions(const Cell& cell, double time_budget,
                                  const SolveOptions& options);

}  // namespace sojourn::rt_nrt
