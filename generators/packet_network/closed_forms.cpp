#include "generators/packet_network/closed_forms.hpp"

#include <algorithm>
#include <cmath>

#include "engine/core/rounding.hpp"
#include "models/traffic/duration.hpp"

namespace sojourn::packet_network {
namespace {

PoissonWait wait_at(const Visits& visits, std::size_t j) {
  const Network& network = visits.network();
  const long double bit_rate = network.stations[j].bit_rate;
  long double squares = 0;
  long double cubes = 0;
  for (const Visit& visit : visits.at(j)) {
    const Flow& flow = network.flows[visit.flow];
    squares += flow.rate() / (bit_rate * bit_rate) * moment_of(flow.length, 2);
    cubes += flow.rate() / (bit_rate * bit_rate * bit_rate) * moment_of(flow.length, 3);
  }
  const double free_share = 1 - visits.offered(j).load;
  const auto mean = static_cast<double>(squares / (2 * free_share));
  const double variance = mean * mean + static_cast<double>(cubes / (3 * free_share));
  const double share = 4 * parameter_error(visits, j) / free_share;
  if (share > 0.1) return {};
  return {{mean, share * mean, BoundKind::proved},
          {variance, 3 * share * variance, BoundKind::proved}};
}

}  // namespace

double parameter_error(const Network& network) {
  // Sums over the flows are taken in extended precision.
  return rounding_error(64) +
         rounding_error<long double>(16 * static_cast<double>(network.flows.size()));
}

double parameter_error(const Network& network, const Flow& flow) {
  const auto* duration = std::get_if<traffic::Duration>(&flow.length);
  // No formula takes more than the third moment.
  return parameter_error(network) +
         (duration != nullptr ? 3 * traffic::error_from_exit_rates(*duration) : 0);
}

double parameter_error(const Visits& visits, std::size_t station) {
  const Network& network = visits.network();
  double error = parameter_error(network);
  for (const Visit& visit : visits.at(station)) {
    error = std::max(error, parameter_error(network, network.flows[visit.flow]));
  }
  return error;
}

std::vector<std::optional<PoissonWait>> poisson_waits(const Visits& visits) {
  const std::vector<Station>& stations = visits.network().stations;
  std::vector<std::optional<PoissonWait>> waits(stations.size());
  const auto is_poisson = [&](const Visit& visit) {
    return visits.is_poisson(visit.flow) && visits.is_fresh(visit);
  };
  for (std::size_t j = 0; j < stations.size(); ++j) {
    if (!stations[j].polled_by && !visits.at(j).empty() &&
        std::ranges::all_of(visits.at(j), is_poisson)) {
      waits[j] = wait_at(visits, j);
    }
  }
  return waits;
}

std::optional<BoundedValue> delay_variance_of(
    const Visits& visits, std::size_t flow, const std::vector<std::optional<PoissonWait>>& waits) {
  const Network& network = visits.network();
  const Flow& packets = network.flows[flow];
  const bool is_easy = packets.route.size() == 1 ? waits[packets.route.front()].has_value()
                                                 : visits.is_never_overtaken(flow);
  if (!is_easy) return std::nullopt;
  const double square = moment_of(packets.length, 2);
  const double spread = square - std::pow(packets.mean_length(), 2);
  const double error = parameter_error(network, packets);
  BoundedValue variance{0, 0, BoundKind::proved};
  for (const std::size_t j : packets.route) {
    const double squared_rate = std::pow(network.stations[j].bit_rate, 2);
    variance.value += waits[j].value().variance.value + spread / squared_rate;
    variance.error_bound +=
        waits[j].value().variance.error_bound + 4 * error * square / squared_rate;
  }
  variance.error_bound +=
      rounding_error(static_cast<double>(packets.route.size())) * variance.value;
  return variance;
}

}  // namespace sojourn::packet_network
