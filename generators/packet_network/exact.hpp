#pragma once

#include "engine/core/solve_options.hpp"
#include "generators/tails/distribution.hpp"
#include "models/method_result.hpp"
#include "models/packet_network/network.hpp"

namespace sojourn::packet_network {

/// The method `exact`. Rows that it cannot solve have no value and a missed limit, but
/// `delay_variance` has a row only where it has a closed form.
MethodResult exact_measures(const Network& network, const SolveOptions& options);

/// The tail of the packets that wait at each station in use.
Distributions exact_distributions(const Network& network, double time_budget,
                                  const SolveOptions& options);

}  // namespace sojourn::packet_network
