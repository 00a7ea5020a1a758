#pragma once

#include "generators/tails/distribution.hpp"
#include "models/packet_network/network.hpp"

namespace sojourn::packet_network {

/// The tail of the packets that wait at each station in use.
Distributions exact_distributions(const Network& network, double time_budget,
                                  const SolveOptions& options);

}  // namespace sojourn::packet_network
