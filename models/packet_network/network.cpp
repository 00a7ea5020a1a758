#include "models/packet_network/network.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <utility>

#include "models/parameter_error.hpp"

namespace sojourn::packet_network {
namespace {

void check_switch(const Network& network, std::size_t s) {
  const Switch& bus = network.switches[s];
  if (bus.inputs.empty()) {
    throw ParameterError(path_to("switch", s, "inputs"), "must name at least one queue");
  }
  check_positive_rate(network.stations[bus.buffers.front()].bit_rate,
                      path_to("switch", s, "bit_rate"));
  traffic::check_duration(bus.switchover, path_to("switch", s, "switchover"));
  if (bus.cycle_switchover() == 0) {
    throw ParameterError(path_to("switch", s, "switchover"), "must have a mean above 0");
  }
}

void check_stability_of_switch(const Network& network, std::size_t s,
                               const std::vector<Offered>& offered) {
  const Switch& bus = network.switches[s];
  const ParameterPath path = path_to("switch", s, "bit_rate");
  const double load = offered_to_switch(bus, offered).load;
  if (!(load < full_load)) {
    const std::size_t j =
        std::ranges::max(bus.buffers, {}, [&](auto b) { return offered[b].load; });
    throw UnstableError(path,
                        fmt::format("switch '{}' is unstable: its total load must be below "
                                    "1, but is {:.6g}, of which buffer '{}' brings {:.6g}",
                                    bus.name, load, network.stations[j].name, offered[j].load));
  }
  const std::size_t j = std::ranges::max(bus.buffers, {}, [&](auto b) { return offered[b].rate; });
  const double need = load + offered[j].rate * bus.cycle_switchover();
  if (need < full_load) return;
  throw UnstableError(
      path,
      fmt::format("buffer '{}' is unstable: its switch's total load plus its arrival rate "
                  "times the switch-overs of a cycle must be below 1, but {:.6g} + {:.6g} * "
                  "{:.6g} = {:.6g}",
                  network.stations[j].name, load, offered[j].rate, bus.cycle_switchover(), need));
}

void check_stability(const Network& network) {
  const std::vector<Offered> offered = offered_to_stations(network);
  for (std::size_t j = 0; j < offered.size(); ++j) {
    const Station& queue = network.stations[j];
    if (queue.polled_by || offered[j].load < full_load) continue;
    throw UnstableError(
        path_to("queue", j, "bit_rate"),
        fmt::format("queue '{}' is unstable: its utilization must be below 1, but its flows bring "
                    "{:.6g} bits in a unit of time to a bit rate of {:.6g}, which makes {:.6g}",
                    queue.name, offered[j].load * queue.bit_rate, queue.bit_rate, offered[j].load));
  }
  for (std::size_t s = 0; s < network.switches.size(); ++s) {
    check_stability_of_switch(network, s, offered);
  }
}

}  // namespace

double Switch::cycle_switchover() const {
  return static_cast<double>(buffers.size()) * traffic::mean_of(switchover);
}

void Network::add_switch(std::string name, double bit_rate, std::vector<std::size_t> inputs,
                         traffic::Duration switchover) {
  Switch bus{std::move(name), std::move(inputs), {}, std::move(switchover)};
  for (const std::size_t input : bus.inputs) {
    bus.buffers.push_back(stations.size());
    stations.push_back({bus.name + "/" + stations[input].name, bit_rate, switches.size()});
  }
  switches.push_back(std::move(bus));
}

std::vector<Offered> offered_to_stations(const Network& network) {
  std::vector<long double> rates(network.stations.size());
  std::vector<long double> bits(network.stations.size());
  for (const Flow& flow : network.flows) {
    const long double rate = flow.rate();
    const long double bit_rate = rate * flow.mean_length();
    for (const std::size_t j : flow.route) {
      rates[j] += rate;
      bits[j] += bit_rate;
    }
  }
  std::vector<Offered> offered(rates.size());
  for (std::size_t j = 0; j < offered.size(); ++j) {
    offered[j] = {static_cast<double>(rates[j]),
                  static_cast<double>(bits[j] / network.stations[j].bit_rate)};
  }
  return offered;
}

Offered offered_to_switch(const Switch& bus, const std::vector<Offered>& offered) {
  Offered all;
  for (const std::size_t j : bus.buffers) {
    all.rate += offered[j].rate;
    all.load += offered[j].load;
  }
  return all;
}

double time_of_a_bit(const Network& network, const Route& route) {
  double time = 0;
  for (const std::size_t j : route) time += 1 / network.stations[j].bit_rate;
  return time;
}

void check_parameters(const Network& network) {
  if (network.stations.empty()) throw ParameterError({"queue"}, "there must be at least one queue");
  if (network.flows.empty()) throw ParameterError({"flow"}, "there must be at least one flow");
  for (std::size_t j = 0; j < network.stations.size() && !network.stations[j].polled_by; ++j) {
    check_positive_rate(network.stations[j].bit_rate, path_to("queue", j, "bit_rate"));
  }
  for (std::size_t s = 0; s < network.switches.size(); ++s) check_switch(network, s);
  for (std::size_t f = 0; f < network.flows.size(); ++f) {
    traffic::check_arrivals(network.flows[f].arrivals, path_to("flow", f, "arrivals"));
    check_length(network.flows[f].length, path_to("flow", f, "length"));
  }
  check_stability(network);
}

}  // namespace sojourn::packet_network
