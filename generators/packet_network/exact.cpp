#include "generators/packet_network/exact.hpp"

namespace sojourn::packet_network {

MethodResult exact_measures(const Network& network, const SolveOptions& /*options*/) {
  constexpr const char* unsolved = "there is no exact method for this network";
  const std::vector<Offered> offered = offered_to_stations(network);
  MethodResult result;
  for (std::size_t j = 0; j < offered.size(); ++j) {
    result.estimates.push_back({"utilization", network.stations[j].name, offered[j].load,
                                ErrorBound{1e-13 * offered[j].load, BoundKind::estimated}});
  }
  for (std::size_t j = 0; j < offered.size(); ++j) {
    const bool is_used = offered[j].rate > 0;
    result.estimates.push_back({.measure = "wait_mean",
                                .of = network.stations[j].name,
                                .note = is_used ? unsolved : unused_note,
                                .missed_limit = is_used});
  }
  for (const Flow& flow : network.flows) {
    result.estimates.push_back(
        {.measure = "delay_mean", .of = flow.name, .note = unsolved, .missed_limit = true});
  }
  return result;
}

}  // namespace sojourn::packet_network
