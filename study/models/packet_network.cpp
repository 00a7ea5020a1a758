#include <fmt/core.h>

#include <functional>
#include <utility>

#include "approximations/packet_network/methods.hpp"
#include "approximations/packet_network/routing/search.hpp"
#include "generators/packet_network/chain.hpp"
#include "generators/packet_network/exact.hpp"
#include "simulation/simulators.hpp"
#include "study/models/packet_file.hpp"
#include "study/models/readers.hpp"
#include "study/run/methods.hpp"

namespace sojourn {
namespace {

using namespace packet_network;

std::vector<std::string> hops_of(const Network& network, const Route& route) {
  std::vector<std::string> hops;
  hops.reserve(route.size());
  for (const std::size_t j : route) {
    const Station& station = network.stations[j];
    hops.push_back(station.polled_by ? network.switches[*station.polled_by].name : station.name);
  }
  return hops;
}

/// Gives the flows their routes, and takes out those that are not admitted.
Routes complete_routes(Network& network, const Topology& topology, const SolveOptions& options) {
  if (!needs_routing(network, topology)) return {};
  const Clock::time_point start = Clock::now();
  // The methods need time too.
  Routing routing = route_flows(network, topology, leaving_time(options));
  Routes routes{.stop_reason = routing.was_cut_short ? options.stop_reason() : "",
                .seconds = seconds_since(start)};
  for (std::size_t f = 0; f < network.flows.size(); ++f) {
    Flow& flow = network.flows[f];
    auto& [route, fault] = routing.flows[f];
    if (flow.route.empty() || !fault.empty()) {
      routes.flows.push_back({flow.name, hops_of(network, route), std::move(fault)});
    }
    flow.route = std::move(route);
  }
  std::erase_if(network.flows, [](const Flow& flow) { return flow.route.empty(); });
  return routes;
}

/// A user who gives a buffer expects losses, but no method has them.
std::vector<std::string> idle_buffer_warnings(const Network& network, const Topology& topology) {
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

NetworkState network_state(const Network& network, const Topology& topology,
                           const ValueLookup& found) {
  const std::vector<Offered> offered = offered_to_stations(network);
  NetworkState state;
  for (std::size_t j = 0; j < network.stations.size(); ++j) {
    const Station& station = network.stations[j];
    LinkState link{
        .name = station.name, .load = offered[j].load, .delay = found("wait_mean", station.name)};
    if (link.delay) link.delay->value += offered[j].load / offered[j].rate;
    if (station.polled_by) {
      link.polled_by = network.switches[*station.polled_by].name;
    } else if (const auto& ends = topology.links[j].ends) {
      link.from = topology.nodes[ends->from];
      link.to = topology.nodes[ends->to];
    }
    state.links.push_back(std::move(link));
  }
  for (const Flow& flow : network.flows) {
    FlowPath& path = state.flows.emplace_back(FlowPath{flow.name});
    for (const std::size_t j : flow.route) path.route.push_back(network.stations[j].name);
  }
  return state;
}

}  // namespace

Model read_packet_network(const Field& file, const SolveOptions& options) {
  auto [network, topology] = read_packet_file(file);
  std::vector<std::string> warnings = idle_buffer_warnings(network, topology);
  Routes routes = complete_routes(network, topology, options);
  Model model = bind_model(network, exact_measures, approximations, simulate, exact_distributions);
  model.warnings = std::move(warnings);
  model.describe_chain = std::bind_front(describe_network, network);
  model.simulated_measures = {"delay_variance"};
  model.routes = std::move(routes);
  model.views.network = std::bind_front(network_state, network, topology);
  model.can_be_distributed = false;
  return model;
}

}  // namespace sojourn
