#pragma once

#include "generators/tails/distribution.hpp"
#include "models/qos_be/network.hpp"

namespace sojourn::qos_be {

/// The tail of the best-effort packets on each link that has any.
Distributions exact_distributions(const Network& network, double time_budget,
                                  const SolveOptions& options);

}  // namespace sojourn::qos_be
