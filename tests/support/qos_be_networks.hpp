// Small networks of the QoS/best-effort model.
#pragma once

#include <string>

#include "models/qos_be/network.hpp"
#include "tests/support/rows.hpp"

namespace sojourn::test {

/// Link "l" with one flow "f" of one-unit calls, all service rates being 1.
inline qos_be::Network one_link(std::uint32_t capacity, double call_rate, double be_rate) {
  return {1, {{"l", capacity, be_rate}}, {{"f", call_rate, 1, 1, {0}}}};
}

/// Two links in a line, with calls of three sizes and three durations.
inline qos_be::Network two_links() {
  return {2,
          {{"l1", 6, 3}, {"l2", 7, 4}},
          {{"f1", 1, 0.5, 1, {0}}, {"f2", 1, 2, 2, {0, 1}}, {"f3", 0.4, 1, 3, {1}}}};
}

/// A ring in which every flow crosses `hops` neighbouring links.
inline qos_be::Network ring(std::size_t links, std::size_t flows, std::size_t hops,
                            std::uint32_t capacity, double call_rate, double be_rate) {
  qos_be::Network network{.be_service_rate = 1};
  for (std::size_t j = 0; j < links; ++j) {
    network.links.push_back({"l" + std::to_string(j), capacity, be_rate});
  }
  for (std::size_t k = 0; k < flows; ++k) {
    network.flows.push_back({"f" + std::to_string(k), call_rate, 1, 1});
    for (std::size_t hop = 0; hop < hops; ++hop)
      network.flows[k].route.push_back((k + hop) % links);
  }
  return network;
}

}  // namespace sojourn::test
