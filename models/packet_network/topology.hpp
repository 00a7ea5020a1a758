// What the routing needs to know beyond the network: where links and flows run, and their targets.
#pragma once

#include <cstddef>
#include <optional>
#include <string>
#include <vector>

#include "models/packet_network/network.hpp"

namespace sojourn::packet_network {

/// The ends are positions among the nodes.
struct Ends {
  std::size_t from = 0;
  std::size_t to = 0;
};

struct Link {
  /// It carries packets one way. A queue without ends is on fixed routes only.
  std::optional<Ends> ends;
  /// The size is in bits. Only loss targets use it: the methods take every queue as unlimited.
  std::optional<double> buffer;
};

struct Demand {
  /// A flow without a route must have them.
  std::optional<Ends> ends;
  /// This limits the flow's mean delay.
  std::optional<double> delay_target;
  /// This limits the fraction of the traffic that meets a full buffer anywhere on the route.
  std::optional<double> loss_target;
};

struct Topology {
  std::vector<std::string> nodes;
  /// There is one link for each queue.
  std::vector<Link> links;
  /// There is one demand for each flow.
  std::vector<Demand> demands;
};

/// Throws ParameterError, also for a fixed route that does not join its flow's ends.
void check_topology(const Network& network, const Topology& topology);

/// Says whether a flow lacks its route or has a target.
bool needs_routing(const Network& network, const Topology& topology);

}  // namespace sojourn::packet_network
