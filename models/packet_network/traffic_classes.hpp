// The five kinds of traffic that Sarachik, Panwar et al. describe, in bits and seconds.
// docs/packet-network.md tells their figures from ours.
#pragma once

#include <string_view>
#include <vector>

#include "models/packet_network/length.hpp"
#include "models/traffic/arrivals.hpp"

namespace sojourn::packet_network {

struct TrafficClass {
  std::string_view name;
  traffic::Arrivals arrivals;
  Length length;

  /// Returns the class's arrivals at another mean rate. Bursts stay as they are, and the pauses
  /// change. Throws ParameterError with `path` unless that is possible.
  traffic::Arrivals at_rate(double rate, const ParameterPath& path) const;
};

const std::vector<TrafficClass>& traffic_classes();

}  // namespace sojourn::packet_network
