#pragma once

#include <string>
#include <utility>
#include <vector>

#include "models/packet_network/network.hpp"

namespace sojourn::test {

/// Queues named q0, q1, ..., without flows.
inline packet_network::Network queues_with(const std::vector<double>& bit_rates) {
  packet_network::Network network;
  for (const double bit_rate : bit_rates) {
    network.stations.push_back({"q" + std::to_string(network.stations.size()), bit_rate});
  }
  return network;
}

/// It is named f0, f1, ...
inline void add_flow(packet_network::Network& network, traffic::Arrivals arrivals,
                     packet_network::Length length, packet_network::Route route) {
  network.flows.push_back({"f" + std::to_string(network.flows.size()), std::move(arrivals),
                           std::move(length), std::move(route)});
}

}  // namespace sojourn::test
