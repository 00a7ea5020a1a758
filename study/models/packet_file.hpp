// The keys of a `packet-network` file.
#pragma once

#include "models/packet_network/topology.hpp"
#include "study/input/field.hpp"

namespace sojourn {

struct PacketFile {
  /// A flow that gives only its ends has an empty route.
  packet_network::Network network;
  packet_network::Topology topology;
};

/// Checks the parameters, and the stability with the routes that are given.
PacketFile read_packet_file(const Field& file);

}  // namespace sojourn
