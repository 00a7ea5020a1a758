#pragma once

#include "engine/core/solve_options.hpp"
#include "generators/tails/distribution.hpp"
#include "models/method_result.hpp"
#include "models/multiplexer/link.hpp"

namespace sojourn::multiplexer {

/// The method `exact`: the losses at the link's capacity, and the capacity for its loss target.
MethodResult exact_measures(const Link& link, const SolveOptions& options);

/// The tail of the rate at which the sources together send.
Distributions exact_distributions(const Link& link, double time_budget,
                                  const SolveOptions& options);

}  // namespace sojourn::multiplexer
