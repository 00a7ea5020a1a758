#pragma once

#include "engine/core/solve_options.hpp"
#include "models/method_result.hpp"
#include "models/qos_be/network.hpp"

namespace sojourn::qos_be {

/// The method `exact`: the calls' measures from their product form, and the packets' from one chain
/// for each link.
MethodResult exact_measures(const Network& network, const SolveOptions& options);

}  // namespace sojourn::qos_be
