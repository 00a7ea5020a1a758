#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <unordered_map>

#include "approximations/approximation.hpp"
#include "generators/packet_network/exact.hpp"
#include "study/models/common.hpp"
#include "study/models/readers.hpp"
#include "study/models/traffic.hpp"

namespace sojourn {
namespace {

using namespace packet_network;

Network read_packet_parts(const Field& file) {
  allow_model_keys(file, {"lengths", "queue", "switch", "flow"});
  Network network;
  if (const auto lengths = file.find("lengths")) {
    network.keeps_lengths = lengths->keyword("choice", {"redrawn", "kept"}) == 1;
  }
  std::unordered_map<std::string, std::size_t> queues;
  std::unordered_map<std::string, std::size_t> switches;
  for (const Field& queue : file.parts("queue", {"bit_rate"})) {
    queues[queue["name"].text()] = network.stations.size();
    network.stations.push_back({queue["name"].text(), queue["bit_rate"].number()});
  }
  const auto queue_named = [&](const Field& name) {
    if (!queues.contains(name.text())) name.fail("there is no such queue");
    return queues[name.text()];
  };
  for (const Field& bus : file.parts("switch", {"bit_rate", "inputs", "switchover"})) {
    std::vector<std::size_t> inputs;
    for (const Field& input : bus["inputs"].items()) inputs.push_back(queue_named(input));
    switches[bus["name"].text()] = network.switches.size();
    network.add_switch(bus["name"].text(), bus["bit_rate"].number(), inputs,
                       read_duration(bus["switchover"]));
  }
  for (const Field& flow : file.parts("flow", {"arrivals", "length", "route"})) {
    Route route;
    for (const Field& hop : flow["route"].items()) {
      if (!switches.contains(hop.text())) {
        route.push_back(queue_named(hop));
        continue;
      }
      const Switch& bus = network.switches[switches[hop.text()]];
      const auto input =
          route.empty() ? bus.inputs.end() : std::ranges::find(bus.inputs, route.back());
      if (input == bus.inputs.end()) hop.fail("a switch must follow one of its inputs");
      route.push_back(bus.buffers[input - bus.inputs.begin()]);
    }
    if (route.empty()) flow["route"].fail("must name at least one queue");
    network.flows.push_back({flow["name"].text(),
                             read_arrivals(flow["arrivals"], read_load_scale(file)),
                             read_duration(flow["length"]), route});
  }
  check_parameters(network);
  return network;
}

}  // namespace

Model read_packet_network(const Field& file, const SolveOptions& /*options*/) {
  const Network network = read_packet_parts(file);
  return {.methods = bind_methods(network, packet_network::exact_measures,
                                  std::array<Approximation<Network>, 0>{})};
}

}  // namespace sojourn
