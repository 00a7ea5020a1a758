#include "models/qos_be/network.hpp"

#include <algorithm>
#include <boost/pending/disjoint_sets.hpp>
#include <map>

namespace sojourn::qos_be {

bool carries_calls(const Network& network, const Flow& flow) {
  return flow.rate > 0 && std::ranges::all_of(flow.route, [&](std::size_t link) {
           return flow.units <= network.links[link].capacity;
         });
}

std::vector<Component> components(const Network& network) {
  boost::disjoint_sets_with_storage<> joined(network.links.size());
  for (const Flow& flow : network.flows) {
    if (!carries_calls(network, flow)) continue;
    for (const std::size_t link : flow.route) joined.union_set(link, flow.route.front());
  }
  std::vector<Component> result;
  std::map<std::size_t, std::size_t> position_of;
  for (std::size_t link = 0; link < network.links.size(); ++link) {
    const auto [place, is_new] = position_of.try_emplace(joined.find_set(link), result.size());
    (is_new ? result.emplace_back() : result[place->second]).links.push_back(link);
  }
  for (std::size_t k = 0; k < network.flows.size(); ++k) {
    if (!carries_calls(network, network.flows[k])) continue;
    result[position_of[joined.find_set(network.flows[k].route.front())]].flows.push_back(k);
  }
  return result;
}

}  // namespace sojourn::qos_be
