// Ignores all variability. A queue with the load ρ and the mean service h waits ρ h / (1 - ρ), and
// a switch is one such queue with all its buffers' packets and no switch-overs.
#include "approximations/packet_network/methods.hpp"

namespace sojourn::packet_network {

MethodResult mm1(const Network& network, const SolveOptions& /*options*/) {
  std::vector<Offered> offered = offered_to_stations(network);
  for (const Switch& bus : network.switches) {
    const Offered all = offered_to_switch(bus, offered);
    for (const std::size_t j : bus.buffers) offered[j] = all;
  }
  StationValues waits(offered.size());
  for (std::size_t j = 0; j < offered.size(); ++j) {
    const auto [rate, load] = offered[j];
    if (rate > 0) waits[j] = load * (load / rate) / (1 - load);
  }
  return rows_from_waits(network, waits);
}

}  // namespace sojourn::packet_network
