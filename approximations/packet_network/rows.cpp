#include <utility>

#include "approximations/packet_network/methods.hpp"

namespace sojourn::packet_network {

MethodResult rows_from_waits(const Network& network, const StationValues& waits) {
  const std::vector<Offered> offered = offered_to_stations(network);
  MethodResult result;
  for (std::size_t j = 0; j < offered.size(); ++j) {
    result.estimates.push_back({"utilization", network.stations[j].name, offered[j].load});
  }
  for (std::size_t j = 0; j < offered.size(); ++j) {
    Estimate& row = result.estimates.emplace_back(Estimate{"wait_mean", network.stations[j].name});
    if (offered[j].rate == 0) {
      row.note = unused_note;
    } else if (waits[j]) {
      row.value = waits[j];
    } else {
      row.note = "the formula gives no positive wait";
    }
  }
  for (const Flow& flow : network.flows) {
    const double services = flow.mean_length() * time_of_a_bit(network, flow.route);
    result.estimates.push_back(sum_along_route("delay_mean", flow, services, waits));
  }
  return result;
}

Estimate sum_along_route(std::string measure, const Flow& flow, double own,
                         const StationValues& values) {
  Estimate row{std::move(measure), flow.name};
  for (const std::size_t j : flow.route) {
    const std::optional<double>& value = values[j];
    if (!value) {
      row.note = "a wait on its route has no value";
      return row;
    }
    own += *value;
  }
  row.value = own;
  return row;
}

}  // namespace sojourn::packet_network
