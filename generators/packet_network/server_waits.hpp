// The waits at the queues and switches that have no closed form. Each depends only on what is
// upstream of it, so each is solved, or refused, by itself.
#pragma once

#include <vector>

#include "generators/packet_network/visits.hpp"
#include "models/method_result.hpp"

namespace sojourn::packet_network {

struct StationWaits {
  BoundedValue mean;
  /// In the order of `Visits::at`. They may be unknown though the mean is not.
  std::vector<BoundedValue> of_visits;
  /// Its message says why any of them is unknown.
  SolveSummary summary;
};

/// Fills in the stations in use whose summary is not yet `solved`, and returns the solves made.
std::vector<PartSolve> solve_servers(const Visits& visits, const SolveOptions& options,
                                     std::vector<StationWaits>& waits);

}  // namespace sojourn::packet_network
