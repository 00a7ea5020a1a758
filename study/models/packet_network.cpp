#include <fmt/core.h>

#include <functional>
#include <utility>

#include "approximations/packet_network/methods.hpp"
#include "approximations/packet_network/routing/search.hpp"
#include "generators/packet_network/chain.hpp"
#include "generators/packet_network/distributions.hpp"
#include "generators/packet_network/exact.hpp"
#include "simulation/simulators.hpp"
#include "study/models/common.hpp"
#include "study/models/network_states.hpp"
#include "study/models/packet_file.hpp"
#include "study/models/readers.hpp"

namespace sojourn {
namespace {

std::vector<std::string> hops_of(const packet_network::Network& network,
                                 const packet_network::Route& route) {
  std::vector<std::string> hops;
  hops.reserve(route.size());
  for (const std::size_t j : route) {
    const packet_network::Station& station = network.stations[j];
    hops.push_back(station.polled_by ? network.switches[*station.polled_by].name : station.name);
  }
  return hops;
}

/// Gives the flows their routes, and takes out those that are not admitted.
Routes complete_routes(packet_network::Network& network, const packet_network::Topology& topology,
                       SolveOptions options) {
  if (!packet_network::needs_routing(network, topology)) return {};
  const Clock::time_point start = Clock::now();
  // The methods need time too.
  if (options.deadline) *options.deadline -= (*options.deadline - start) / 3;
  packet_network::Routing routing = packet_network::route_flows(network, topology, options);
  Routes routes{.was_cut_short = routing.was_cut_short, .seconds = seconds_since(start)};
  for (std::size_t f = 0; f < network.flows.size(); ++f) {
    packet_network::Flow& flow = network.flows[f];
    auto& [route, fault] = routing.flows[f];
    if (flow.route.empty() || !fault.empty()) {
      routes.flows.push_back({flow.name, hops_of(network, route), std::move(fault)});
    }
    flow.route = std::move(route);
  }
  std::erase_if(network.flows, [](const packet_network::Flow& flow) { return flow.route.empty(); });
  return routes;
}

/// A user who gives a buffer expects losses, but no method has them.
std::vector<std::string> idle_buffer_warnings(const packet_network::Network& network,
                                              const packet_network::Topology& topology) {
  std::vector<bool> is_judged(network.stations.size());
  for (std::size_t f = 0; f < network.flows.size(); ++f) {
    if (!topology.demands[f].loss_target) continue;
    // A route that is still to be found may depend on any buffer.
    if (network.flows[f].route.empty()) return {};
    for (const std::size_t j : network.flows[f].route) is_judged[j] = true;
  }
  std::vector<std::size_t> idle;
  for (std::size_t j = 0; j < topology.links.size(); ++j) {
    if (topology.links[j].buffer && !is_judged[j]) idle.push_back(j);
  }
  if (idle.empty()) return {};
  return {fmt::format(
      "the 'buffer' of queue '{}'{} has no effect: it serves only to admit flows that have a "
      "'loss_target', and every measure is that of an unlimited queue",
      network.stations[idle.front()].name,
      idle.size() == 1 ? "" : fmt::format(", and of {} more,", idle.size() - 1))};
}

}  // namespace

Model read_packet_network(const Field& file, const SolveOptions& options) {
  auto [network, topology] = read_packet_file(file);
  std::vector<std::string> warnings = idle_buffer_warnings(network, topology);
  Routes routes = complete_routes(network, topology, options);
  return {.methods =
              bind_methods(network, packet_network::exact_measures, packet_network::approximations),
          .simulate = std::bind_front(packet_network::simulate, network),
          .warnings = std::move(warnings),
          .describe_chain = std::bind_front(packet_network::describe_network, network),
          .simulated_measures = {"delay_variance"},
          .routes = std::move(routes),
          .views = {bind_distributions(packet_network::exact_distributions, network),
                    std::bind_front(packet_network_state, network, topology)}};
}

}  // namespace sojourn
