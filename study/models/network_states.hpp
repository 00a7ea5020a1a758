// Each link's load and delay, for the report's drawing.
#pragma once

#include "models/packet_network/topology.hpp"
#include "models/qos_be/network.hpp"
#include "study/report/views.hpp"

namespace sojourn {

NetworkState packet_network_state(const packet_network::Network& network,
                                  const packet_network::Topology& topology,
                                  const ValueLookup& found);

/// The load counts calls and best-effort packets, and the delay is that of the packets.
NetworkState qos_be_state(const qos_be::Network& network, const ValueLookup& found);

}  // namespace sojourn
