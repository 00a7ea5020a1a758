#pragma once

#include "engine/core/solve_options.hpp"
#include "generators/tails/distribution.hpp"
#include "models/method_result.hpp"
#include "models/qos_be/network.hpp"

namespace sojourn::qos_be {

/// The method `exact`: the calls' measures from their product form, and the packets' from one chain
/// for each link.
MethodResult exact_measures(const Network& network, const SolveOptions& options);

/// The tail of the best-effort packets on each link that has any.
Distributions exact_distributions(const Network& network, double time_budget,
                                  const SolveOptions& options);

}  // namespace sojourn::qos_be
