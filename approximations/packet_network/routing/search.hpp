// Finds routes for the flows that give only their two ends.
#pragma once

#include <string>
#include <vector>

#include "engine/core/solve_options.hpp"
#include "models/packet_network/topology.hpp"

namespace sojourn::packet_network {

struct RoutedFlow {
  /// The route is empty if the flow is not admitted.
  Route route;
  /// This says why the flow is not admitted, or which target its fixed route misses.
  std::string fault;
};

struct Routing {
  std::vector<RoutedFlow> flows;
  /// This is set if the deadline ended the search early. The routes meet their targets all the
  /// same.
  bool was_cut_short = false;
};

/// Admits as many flows as it can within all targets, and then seeks the least mean delay over all
/// packets, by `qna`. The search is a heuristic, and gives the same routes on every run. The
/// network must be stable with the routes that it has.
Routing route_flows(const Network& network, const Topology& topology, const SolveOptions& options);

}  // namespace sojourn::packet_network
