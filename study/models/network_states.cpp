#include "study/models/network_states.hpp"

namespace sojourn {

NetworkState packet_network_state(const packet_network::Network& network,
                                  const packet_network::Topology& topology,
                                  const ValueLookup& found) {
  const std::vector<packet_network::Offered> offered = offered_to_stations(network);
  NetworkState state;
  for (std::size_t j = 0; j < network.stations.size(); ++j) {
    const packet_network::Station& station = network.stations[j];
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
  for (const packet_network::Flow& flow : network.flows) {
    FlowPath& path = state.flows.emplace_back(FlowPath{flow.name});
    for (const std::size_t j : flow.route) path.route.push_back(network.stations[j].name);
  }
  return state;
}

NetworkState qos_be_state(const qos_be::Network& network, const ValueLookup& found) {
  NetworkState state;
  for (const qos_be::Link& link : network.links) {
    state.links.push_back({.name = link.name,
                           .load = link.be_rate / network.be_service_rate / link.capacity,
                           .delay = found("be_delay", link.name)});
  }
  for (const qos_be::Flow& flow : network.flows) {
    const std::optional<KnownValue> units = found("qos_occupancy", flow.name);
    FlowPath& path = state.flows.emplace_back(FlowPath{flow.name});
    for (const std::size_t j : flow.route) {
      path.route.push_back(network.links[j].name);
      std::optional<double>& load = state.links[j].load;
      if (load && units) {
        *load += units->value / network.links[j].capacity;
      } else {
        load.reset();
      }
    }
  }
  return state;
}

}  // namespace sojourn
