#include "models/qos_be/loss_system.hpp"

#include <algorithm>
#include <map>
#include <tuple>
#include <utility>

namespace sojourn::qos_be {
namespace {

using Indices = std::vector<std::size_t>;

/// For each link, the ascending flows that cross it and fit their whole route.
std::vector<Indices> flows_by_link(const Network& network) {
  std::vector<Indices> crossing(network.links.size());
  for (std::size_t k = 0; k < network.flows.size(); ++k) {
    const Flow& flow = network.flows[k];
    const auto fits = [&](std::size_t link) { return flow.units <= network.links[link].capacity; };
    if (!std::ranges::all_of(flow.route, fits)) continue;
    for (const std::size_t link : flow.route) crossing[link].push_back(k);
  }
  return crossing;
}

/// A link never decides a call's fate if all its flows also cross one link that is no wider.
bool is_redundant(const Network& network, const std::vector<Indices>& crossing, std::size_t link) {
  if (crossing[link].empty()) return true;
  // Of links that are alike in every way, the first stays.
  const auto rank = [&](std::size_t j) {
    return std::tuple(network.links[j].capacity, network.flows.size() - crossing[j].size(), j);
  };
  return std::ranges::any_of(network.flows[crossing[link].front()].route, [&](std::size_t other) {
    return rank(other) < rank(link) && std::ranges::includes(crossing[other], crossing[link]);
  });
}

LossSystem loss_system(const Network& network, const std::vector<Indices>& crossing,
                       const Component& component) {
  LossSystem system;
  std::map<std::size_t, Indices> routes;
  for (const std::size_t link : component.links) {
    if (is_redundant(network, crossing, link)) continue;
    for (const std::size_t flow : crossing[link]) routes[flow].push_back(system.capacities.size());
    system.capacities.push_back(network.links[link].capacity);
  }
  std::map<std::pair<std::uint32_t, Indices>, std::size_t> class_of;
  for (const auto& [k, route] : routes) {
    const Flow& flow = network.flows[k];
    const auto [found, is_new] = class_of.try_emplace({flow.units, route}, system.classes.size());
    if (is_new) system.classes.push_back({.units = flow.units, .route = route});
    system.classes[found->second].load += flow.offered_load();
    system.classes[found->second].flows.push_back(k);
  }
  return system;
}

}  // namespace

double LossSystem::roundings_in_a_load() const {
  std::size_t most_flows = 0;
  for (const LossClass& calls : classes) most_flows = std::max(most_flows, calls.flows.size());
  return roundings_in_a_flow_load + static_cast<double>(most_flows);
}

double LossSystem::steps_in_a_state() const {
  std::size_t steps = 0;
  for (const LossClass& calls : classes) steps += calls.route.size() + 4;
  return static_cast<double>(steps);
}

std::vector<LossSystem> loss_systems(const Network& network) {
  const std::vector<Indices> crossing = flows_by_link(network);
  std::vector<LossSystem> systems;
  for (const Component& component : components(network)) {
    LossSystem system = loss_system(network, crossing, component);
    if (!system.classes.empty()) systems.push_back(std::move(system));
  }
  return systems;
}

}  // namespace sojourn::qos_be
