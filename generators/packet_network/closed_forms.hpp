// Queues whose packets all come as Poisson streams: M/G/1 and Jackson queues.
#pragma once

#include <optional>
#include <vector>

#include "engine/core/solve_summary.hpp"
#include "generators/packet_network/visits.hpp"

namespace sojourn::packet_network {

/// Bounds the relative error of any rate, load or moment of a service whose length is not of the
/// kind `ph`.
double parameter_error(const Network& network);
/// The same for any kind of length: that of one flow, or those of all the flows at a station.
double parameter_error(const Network& network, const Flow& flow);
double parameter_error(const Visits& visits, std::size_t station);

/// The wait of each packet, after Pollaczek and Khinchine.
struct PoissonWait {
  BoundedValue mean;
  BoundedValue variance;
};

/// For each station; empty unless it is such a queue and in use.
std::vector<std::optional<PoissonWait>> poisson_waits(const Visits& visits);

/// Empty unless the flow passes one such queue, or Jackson queues where it is never overtaken.
std::optional<BoundedValue> delay_variance_of(const Visits& visits, std::size_t flow,
                                              const std::vector<std::optional<PoissonWait>>& waits);

}  // namespace sojourn::packet_network
