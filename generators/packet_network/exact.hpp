#pragma once

#include "engine/core/solve_options.hpp"
#include "models/method_result.hpp"
#include "models/packet_network/network.hpp"

namespace sojourn::packet_network {

/// The method `exact`. Rows that it cannot solve have no value and a missed limit, but
/// `delay_variance` has a row only where it has a closed form.
MethodResult exact_measures(const Network& network, const SolveOptions& options);

}  // namespace sojourn::packet_network
