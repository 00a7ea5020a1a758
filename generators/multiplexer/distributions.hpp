#pragma once

#include "generators/tails/distribution.hpp"
#include "models/multiplexer/link.hpp"

namespace sojourn::multiplexer {

/// The tail of the rate at which the sources together send.
Distributions exact_distributions(const Link& link, double time_budget,
                                  const SolveOptions& options);

}  // namespace sojourn::multiplexer
