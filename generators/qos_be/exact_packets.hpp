#pragma once

#include "engine/core/solve_options.hpp"
#include "models/method_result.hpp"
#include "models/qos_be/network.hpp"

namespace sojourn::qos_be {

/// The exact `be_number`, `be_waiting` and `be_delay` of every link. A link whose chain does not
/// fit the limits gets estimates that say so. Throws InputError for an unstable link.
MethodResult exact_packet_measures(const Network& network, const SolveOptions& options);

}  // namespace sojourn::qos_be
