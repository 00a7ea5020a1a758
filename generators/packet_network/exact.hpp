#pragma once

#include "engine/solve_options.hpp"
#include "models/method_result.hpp"
#include "models/packet_network/network.hpp"

namespace sojourn::packet_network {

/// The method `exact`. It has no rows for `delay_variance`, whose baseline is the simulation.
MethodResult exact_measures(const Network& network, const SolveOptions& options);

}  // namespace sojourn::packet_network
