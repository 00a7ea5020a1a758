#include "approximations/packet_network/routing/prices.hpp"

#include <algorithm>

#include "approximations/packet_network/routing/paths.hpp"

namespace sojourn::packet_network {

double Prices::Server::common_wait(const Demands& demands) const {
  const double service = demands.flows > 0 ? demands.load / demands.rate : 0;
  return std::max(0.0, demands.squares + service * service * demands.burstiness + switching) /
         (2 * (1 - demands.load));
}

double Prices::Server::own_factor(double load, double rate) const {
  return switching > 0 ? (1 - load) / (1 - load - rate * switching) : 1;
}

bool Prices::Server::is_stable(double load, double rate) const {
  // The margin is far above what rounding adds up to as flows come and go.
  return load + std::max(rate, highest_rate) * switching < 1 - 1e-9;
}

Prices::Prices(const Network& network, const std::vector<FlowMoments>& flows)
    : network_(&network), flows_(&flows), shares_(network.stations.size()) {
  for (const FlowMoments& flow : flows) weights_.push_back(flow.rate);
  while (servers_.size() < shares_.size() && !network.stations[servers_.size()].polled_by) {
    shares_[servers_.size()].server = servers_.size();
    servers_.push_back({.time_of_a_bit = 1 / network.stations[servers_.size()].bit_rate});
  }
  for (const Switch& bus : network.switches) {
    for (const std::size_t j : bus.buffers) shares_[j].server = servers_.size();
    servers_.push_back({.switching = bus.cycle_switchover(),
                        .time_of_a_bit = 1 / network.stations[bus.buffers.front()].bit_rate});
  }
}

Prices::Demands Prices::with(Demands demands, std::size_t flow, std::size_t station,
                             double sign) const {
  const FlowMoments& moments = (*flows_)[flow];
  const double time_of_bit = servers_[server_of(station)].time_of_a_bit;
  const double rate = sign * moments.rate;
  demands.flows += sign;
  demands.rate += rate;
  demands.weight += sign * weights_[flow];
  demands.load += rate * moments.length[0] * time_of_bit;
  demands.squares += rate * moments.length[1] * time_of_bit * time_of_bit;
  demands.burstiness += rate * (moments.arrival_scv - 1);
  return demands.flows > 0 ? demands : Demands{};
}

void Prices::count(std::size_t flow, const Route& route, double sign) {
  for (const std::size_t j : route) {
    Server& server = servers_[server_of(j)];
    server.all = with(server.all, flow, j, sign);
    server.wait = server.common_wait(server.all);
    shares_[j].own = with(shares_[j].own, flow, j, sign);
    const std::optional<std::size_t>& bus = network_->stations[j].polled_by;
    if (!bus) continue;
    server.highest_rate = 0;
    for (const std::size_t buffer : network_->switches[*bus].buffers) {
      server.highest_rate = std::max(server.highest_rate, shares_[buffer].own.rate);
    }
  }
}

void Prices::stress(std::size_t flow, const Route& route, double factor) {
  remove(flow, route);
  weights_[flow] *= factor;
  add(flow, route);
}

void Prices::calibrate(const std::vector<StationAnalysis>& stations) {
  std::vector<double> analysed(servers_.size());
  std::vector<double> guessed(servers_.size());
  for (std::size_t j = 0; j < stations.size(); ++j) {
    const Server& server = servers_[server_of(j)];
    const double rate = shares_[j].own.rate;
    analysed[server_of(j)] += rate * stations[j].wait;
    guessed[server_of(j)] += rate * server.wait * server.own_factor(server.all.load, rate);
  }
  for (std::size_t s = 0; s < servers_.size(); ++s) {
    servers_[s].fit = guessed[s] > 0 ? std::clamp(analysed[s] / guessed[s], 0.2, 5.0) : 1;
  }
}

double Prices::price_of(std::size_t flow, std::size_t station) const {
  const Server& server = servers_[server_of(station)];
  const auto weight_of = [&](const Demands& all, double rate, double weight) {
    return all.weight + weight * (server.own_factor(all.load, rate) - 1);
  };
  const FlowMoments& moments = (*flows_)[flow];
  const Demands& own = shares_[station].own;
  const Demands all = with(server.all, flow, station, 1);
  if (!server.is_stable(all.load, own.rate + moments.rate)) return barred;
  const double added = server.common_wait(all) *
                           weight_of(all, own.rate + moments.rate, own.weight + weights_[flow]) -
                       server.wait * weight_of(server.all, own.rate, own.weight);
  return server.fit * std::max(0.0, added) +
         weights_[flow] * moments.length[0] * server.time_of_a_bit;
}

bool Prices::is_unstable(std::size_t station) const {
  const Server& server = servers_[server_of(station)];
  return !server.is_stable(server.all.load, 0);
}

}  // namespace sojourn::packet_network
