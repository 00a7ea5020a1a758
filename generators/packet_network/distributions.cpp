#include <algorithm>
#include <cmath>
#include <iterator>

#include "generators/packet_network/chain.hpp"
#include "generators/packet_network/closed_forms.hpp"
#include "generators/packet_network/exact.hpp"
#include "generators/tails/tails.hpp"

namespace sojourn::packet_network {
namespace {

/// More than k wait in an M/M/1 queue if more than k + 1 are there.
Tail jackson_tail(double load, double load_error) {
  constexpr double most_points = 1000;
  const double last = std::log(deepest_tail) / std::log(load);
  const double stride = std::max(1.0, std::ceil(last / most_points));
  Tail tail{.kind = BoundKind::proved};
  for (int k = 0; k * stride <= last; ++k) {
    const double present = k * stride + 2;
    const double probability = std::pow(load, present);
    tail.points.push_back(
        {k * stride, probability, 2 * std::expm1(present * load_error) * probability});
  }
  return tail;
}

/// Of all the stations that share the server of station `j`.
Distributions at_server(const Visits& visits, std::size_t j, double time_budget,
                        const SolveOptions& options) {
  const Network& network = visits.network();
  if (visits.is_jackson(j)) {
    return with_tails({waiting_at(network.stations[j].name)}, [&] {
      return std::vector{jackson_tail(visits.offered(j).load, parameter_error(network))};
    });
  }
  const std::vector<std::size_t> stations = visits.served_with(j);
  const auto found = subnetwork_of(visits, stations, Flows::merged);
  const auto* part = std::get_if<Subnetwork>(&found);
  Distributions wanted;
  for (std::size_t k = 0; k < stations.size(); ++k) {
    const std::size_t station = part == nullptr ? stations[k] : part->lines[k].station;
    wanted.push_back(waiting_at(network.stations[station].name));
  }
  if (part == nullptr) return without_tails(wanted, std::get<Obstacle>(found).reason);
  return with_tails(
      wanted, [&] { return truncated_tails(chains_of(visits, *part, {}), time_budget, options); });
}

}  // namespace

Distributions exact_distributions(const Network& network, double time_budget,
                                  const SolveOptions& options) {
  const Visits visits(network, Shortcuts::taken);
  std::vector<std::size_t> servers;
  double chains = 0;
  for (std::size_t j = 0; j < network.stations.size(); ++j) {
    if (visits.at(j).empty() || visits.served_with(j).front() != j) continue;
    servers.push_back(j);
    if (!visits.is_jackson(j)) ++chains;
  }
  Distributions all;
  for (const std::size_t j : servers) {
    std::ranges::move(at_server(visits, j, time_budget / std::max(1.0, chains), options),
                      std::back_inserter(all));
  }
  return all;
}

}  // namespace sojourn::packet_network
