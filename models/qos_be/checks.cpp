#include "models/qos_be/checks.hpp"

#include <fmt/core.h>

#include <set>

#include "models/parameter_error.hpp"

namespace sojourn::qos_be {
namespace {

void check_link(const Link& link, std::size_t position) {
  if (link.capacity < 1 || link.capacity > max_capacity) {
    throw ParameterError(
        path_to("link", position, "capacity"),
        fmt::format("must be from 1 to {} units, but is {}{}", max_capacity, link.capacity,
                    link.capacity < 1 ? "" : "; count in larger units"));
  }
  check_rate_or_zero(link.be_rate, path_to("link", position, "be_rate"));
}

void check_route(const Network& network, const Flow& flow, const ParameterPath& path) {
  if (flow.route.empty()) throw ParameterError(path, "must name at least one link");
  std::set<std::size_t> seen;
  for (const std::size_t link : flow.route) {
    if (link >= network.links.size()) {
      throw ParameterError(path, fmt::format("there is no link number {}", link));
    }
    if (!seen.insert(link).second) {
      throw ParameterError(path, fmt::format("names link '{}' twice", network.links[link].name));
    }
  }
}

void check_flow(const Network& network, std::size_t position) {
  const Flow& flow = network.flows[position];
  check_rate_or_zero(flow.rate, path_to("flow", position, "rate"));
  check_positive_rate(flow.service_rate, path_to("flow", position, "service_rate"));
  if (flow.units < 1) {
    throw ParameterError(path_to("flow", position, "units"), "must be at least 1, but is 0");
  }
  check_route(network, flow, path_to("flow", position, "route"));
}

}  // namespace

void check_parameters(const Network& network) {
  check_positive_rate(network.be_service_rate, {"be_service_rate"});
  if (network.links.empty()) throw ParameterError({"link"}, "a network needs at least one link");
  for (std::size_t j = 0; j < network.links.size(); ++j) check_link(network.links[j], j);
  for (std::size_t k = 0; k < network.flows.size(); ++k) check_flow(network, k);
}

}  // namespace sojourn::qos_be
