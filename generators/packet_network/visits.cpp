#include "generators/packet_network/visits.hpp"

#include <algorithm>
#include <cmath>

namespace sojourn::packet_network {
namespace {

/// Whatever the kind is called.
bool is_exponential(const Length& length) {
  const auto* duration = std::get_if<traffic::Duration>(&length);
  if (duration == nullptr || std::abs(traffic::scv_of(*duration) - 1) > 1e-9) return false;
  const traffic::PhaseType distribution = traffic::phase_type_of(*duration).value();
  return distribution.probability_of_zero == 0 &&
         std::ranges::min(distribution.exits) == std::ranges::max(distribution.exits);
}

}  // namespace

Visits::Visits(const Network& network, Shortcuts shortcuts)
    : network_(&network),
      visits_(network.stations.size()),
      successors_(network.stations.size()),
      offered_(offered_to_stations(network)),
      is_jackson_(network.stations.size()) {
  for (std::size_t f = 0; f < network.flows.size(); ++f) {
    const Route& route = network.flows[f].route;
    is_poisson_.push_back(traffic::is_poisson(network.flows[f].arrivals));
    for (std::size_t hop = 0; hop < route.size(); ++hop) {
      visits_[route[hop]].push_back({f, hop});
      if (hop > 0) successors_[route[hop - 1]].push_back(route[hop]);
    }
  }
  for (std::vector<std::size_t>& next : successors_) {
    std::ranges::sort(next);
    next.erase(std::unique(next.begin(), next.end()), next.end());
  }
  if (shortcuts == Shortcuts::taken) find_jackson_queues();
}

void Visits::find_jackson_queues() {
  // The mean length of each flow that a Jackson queue may have, or 0.
  std::vector<double> lengths;
  for (std::size_t f = 0; f < network_->flows.size(); ++f) {
    const Flow& flow = network_->flows[f];
    const bool forgets = !network_->keeps_lengths || flow.route.size() == 1;
    lengths.push_back(forgets && is_poisson_[f] && is_exponential(flow.length) ? flow.mean_length()
                                                                               : 0);
  }
  std::vector<std::size_t> others;
  for (std::size_t j = 0; j < visits_.size(); ++j) {
    is_jackson_[j] = !network_->stations[j].polled_by &&
                     std::ranges::all_of(visits_[j], [&](const Visit& visit) {
                       const double length = lengths[visit.flow];
                       return length > 0 && length == lengths[visits_[j].front().flow];
                     });
    if (!is_jackson_[j]) others.push_back(j);
  }
  for (std::size_t done = 0; done < others.size(); ++done) {
    for (const std::size_t next : successors_[others[done]]) {
      if (is_jackson_[next]) others.push_back(next);
      is_jackson_[next] = false;
    }
  }
}

std::size_t Visits::place_of(const Visit& visit) const {
  const std::vector<Visit>& all = visits_[network_->flows[visit.flow].route[visit.hop]];
  return std::ranges::lower_bound(all, visit) - all.begin();
}

bool Visits::is_fresh(const Visit& visit) const {
  return visit.hop == 0 || is_jackson_[network_->flows[visit.flow].route[visit.hop - 1]];
}

bool Visits::are_all_fresh(std::size_t station) const {
  return std::ranges::all_of(visits_[station], [&](const Visit& visit) { return is_fresh(visit); });
}

std::vector<std::size_t> Visits::served_with(std::size_t station) const {
  const std::optional<std::size_t>& bus = network_->stations[station].polled_by;
  std::vector<std::size_t> stations = bus ? network_->switches[*bus].buffers : std::vector{station};
  std::erase_if(stations, [&](std::size_t j) { return visits_[j].empty(); });
  return stations;
}

bool Visits::is_never_overtaken(std::size_t flow) const {
  const Route& route = network_->flows[flow].route;
  if (!is_jackson_[route.back()]) return false;
  std::vector<bool> is_reached(visits_.size());
  std::vector<std::size_t> reached;
  const auto reach = [&](std::size_t j) {
    if (is_jackson_[j] && !is_reached[j]) reached.push_back(j);
    is_reached[j] = true;
  };
  for (std::size_t hop = 0; hop < route.size(); ++hop) {
    for (const std::size_t next : successors_[route[hop]]) {
      if (hop + 1 == route.size() || next != route[hop + 1]) reach(next);
    }
  }
  while (!reached.empty()) {
    if (std::ranges::any_of(route, [&](std::size_t j) { return is_reached[j]; })) return false;
    const std::size_t from = reached.back();
    reached.pop_back();
    for (const std::size_t next : successors_[from]) reach(next);
  }
  return true;
}

}  // namespace sojourn::packet_network
