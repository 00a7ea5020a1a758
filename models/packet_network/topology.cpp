#include "models/packet_network/topology.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "models/parameter_error.hpp"

namespace sojourn::packet_network {
namespace {

void check_ends(const std::optional<Ends>& ends, const ParameterPath& path) {
  if (ends && ends->from == ends->to) throw ParameterError(path, "must differ from 'from'");
}

/// Queues without ends, such as processors, may lie anywhere on it.
void check_route_joins(const Network& network, const Topology& topology, std::size_t f,
                       const Ends& ends) {
  const ParameterPath path = path_to("flow", f, "route");
  std::size_t node = ends.from;
  for (const std::size_t j : network.flows[f].route) {
    if (j >= topology.links.size()) continue;
    const std::optional<Ends>& link = topology.links[j].ends;
    if (!link) continue;
    if (link->from != node) {
      throw ParameterError(path, fmt::format("queue '{}' starts at '{}', but the flow is at '{}'",
                                             network.stations[j].name, topology.nodes[link->from],
                                             topology.nodes[node]));
    }
    node = link->to;
  }
  if (node == ends.to) return;
  throw ParameterError(path, fmt::format("ends at '{}', but the flow goes to '{}'",
                                         topology.nodes[node], topology.nodes[ends.to]));
}

}  // namespace

void check_topology(const Network& network, const Topology& topology) {
  bool has_buffers = false;
  for (std::size_t j = 0; j < topology.links.size(); ++j) {
    const auto& [ends, buffer] = topology.links[j];
    check_ends(ends, path_to("queue", j, "to"));
    if (buffer) check_positive_rate(*buffer, path_to("queue", j, "buffer"));
    has_buffers |= buffer.has_value();
  }
  for (std::size_t f = 0; f < topology.demands.size(); ++f) {
    const auto& [ends, delay_target, loss_target] = topology.demands[f];
    check_ends(ends, path_to("flow", f, "to"));
    if (ends && !network.flows[f].route.empty()) check_route_joins(network, topology, f, *ends);
    if (delay_target) check_positive_rate(*delay_target, path_to("flow", f, "delay_target"));
    if (!loss_target) continue;
    const ParameterPath path = path_to("flow", f, "loss_target");
    check_share(*loss_target, path);
    if (!has_buffers) throw ParameterError(path, "needs a queue with a 'buffer' to be judged by");
  }
}

bool needs_routing(const Network& network, const Topology& topology) {
  return std::ranges::any_of(network.flows, &Route::empty, &Flow::route) ||
         std::ranges::any_of(topology.demands, [](const Demand& demand) {
           return demand.delay_target || demand.loss_target;
         });
}

}  // namespace sojourn::packet_network
