// Priority calls and best-effort packets on a network, after Stepanov and Iversen.
#pragma once

#include <cstddef>
#include <cstdint>
#include <string>
#include <vector>

namespace sojourn::qos_be {

struct Link {
  std::string name;
  /// The capacity is in units of bandwidth.
  std::uint32_t capacity = 0;
  /// The rate at which best-effort packets arrive.
  double be_rate = 0;
};

struct Flow {
  std::string name;
  double rate = 0;
  double service_rate = 0;
  /// A call holds this many units on every link of its route.
  std::uint32_t units = 0;
  /// The route holds distinct indices into the network's links.
  std::vector<std::size_t> route;

  double offered_load() const { return rate / service_rate; }
};

struct Network {
  double be_service_rate = 0;
  std::vector<Link> links;
  std::vector<Flow> flows;
};

/// Links and flows whose calls affect each other and no others, as ascending indices.
struct Component {
  std::vector<std::size_t> links;
  std::vector<std::size_t> flows;
};

/// Says whether a call of this flow ever arrives and fits.
bool carries_calls(const Network& network, const Flow& flow);

/// Every link is in exactly one component, and so is every flow that carries calls.
std::vector<Component> components(const Network& network);

}  // namespace sojourn::qos_be
