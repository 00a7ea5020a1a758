#include "models/qos_be/network.hpp"

#include <algorithm>

namespace sojourn::qos_be {

bool carries_calls(const Network& network, const Flow& flow) {
  return flow.rate > 0 && std::ranges::all_of(flow.route, [&](std::size_t link) {
           return flow.units <= network.links[link].capacity;
         });
}

std::vector<Component> components(const Network& network) {
  std::vector<std::vector<std::size_t>> crossing(network.links.size());
  for (std::size_t flow = 0; flow < network.flows.size(); ++flow) {
    if (!carries_calls(network, network.flows[flow])) continue;
    for (const std::size_t link : network.flows[flow].route) crossing[link].push_back(flow);
  }

  std::vector<bool> link_taken(network.links.size());
  std::vector<bool> flow_taken(network.flows.size());
  const auto take = [](std::size_t part, std::vector<bool>& taken, std::vector<std::size_t>& into) {
    const bool is_new = !taken[part];
    if (is_new) into.push_back(part);
    taken[part] = true;
    return is_new;
  };

  std::vector<Component> result;
  for (std::size_t first = 0; first < network.links.size(); ++first) {
    Component component;
    if (!take(first, link_taken, component.links)) continue;
    for (std::size_t next = 0; next < component.links.size(); ++next) {
      for (const std::size_t flow : crossing[component.links[next]]) {
        if (!take(flow, flow_taken, component.flows)) continue;
        for (const std::size_t link : network.flows[flow].route) {
          take(link, link_taken, component.links);
        }
      }
    }
    std::ranges::sort(component.links);
    std::ranges::sort(component.flows);
    result.push_back(std::move(component));
  }
  return result;
}

}  // namespace sojourn::qos_be
