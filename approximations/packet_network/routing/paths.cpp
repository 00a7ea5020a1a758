#include "approximations/packet_network/routing/paths.hpp"

#include <algorithm>
#include <queue>
#include <set>
#include <string_view>
#include <utility>

namespace sojourn::packet_network {

PathFinder::PathFinder(const Network& network, const Topology& topology)
    : ways_from_(topology.nodes.size()), reached_by_(topology.nodes.size()) {
  std::vector<std::vector<std::size_t>> buffers_after(topology.links.size());
  std::set<std::string_view> switch_names;
  for (const Switch& bus : network.switches) {
    switch_names.insert(bus.name);
    for (std::size_t k = 0; k < bus.inputs.size(); ++k) {
      buffers_after[bus.inputs[k]].push_back(bus.buffers[k]);
    }
  }
  for (std::size_t j = 0; j < topology.links.size(); ++j) {
    const std::optional<Ends>& ends = topology.links[j].ends;
    if (!ends) continue;
    std::vector<Way>& ways = ways_from_[ends->from];
    for (const std::size_t buffer : buffers_after[j]) ways.push_back({*ends, j, buffer, true});
    if (buffers_after[j].empty()) {
      ways.push_back({*ends, j, {}, !switch_names.contains(topology.nodes[ends->to])});
    }
  }
}

Route PathFinder::cheapest(const Ends& ends, const std::function<double(std::size_t)>& price_of) {
  using Visit = std::pair<double, std::size_t>;
  std::priority_queue<Visit, std::vector<Visit>, std::greater<>> visits;
  distances_.assign(ways_from_.size(), barred);
  distances_[ends.from] = 0;
  visits.emplace(0, ends.from);
  while (!visits.empty()) {
    const auto [distance, node] = visits.top();
    visits.pop();
    if (node == ends.to) return trace_back(ends);
    if (distance > distances_[node]) continue;
    work_ += static_cast<double>(ways_from_[node].size());
    for (const Way& way : ways_from_[node]) {
      const std::size_t next = way.ends.to;
      const bool arrives = next == ends.to;
      if (distances_[next] <= distance || !(arrives || way.leads_on)) continue;
      double further = distance + price_of(way.link);
      if (way.buffer && !arrives && further < distances_[next]) further += price_of(*way.buffer);
      if (!(further < distances_[next])) continue;
      distances_[next] = further;
      reached_by_[next] = &way;
      visits.emplace(further, next);
    }
  }
  return {};
}

Route PathFinder::trace_back(const Ends& ends) const {
  Route route;
  for (std::size_t node = ends.to; node != ends.from; node = reached_by_[node]->ends.from) {
    const Way& way = *reached_by_[node];
    if (way.buffer && node != ends.to) route.push_back(*way.buffer);
    route.push_back(way.link);
  }
  std::ranges::reverse(route);
  return route;
}

}  // namespace sojourn::packet_network
