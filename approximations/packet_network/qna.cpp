// Whitt, "The Queueing Network Analyzer". The means are in analysis.hpp. A wait is positive with
// the probability σ, and then has the scv c of the same queue with Poisson arrivals, so that
//
//     Var W = W² (c + 1 - σ) / σ        c = 2ρ - 1 + 4 (1 - ρ) E[S³] h / (3 E[S²]²)
//
// which is exact for M/G/1. A buffer's wait gets the scv of a queue with vacations: the rest of a
// cycle that skips it, plus the wait in a queue whose services are the cycles that serve it. Cycles
// get the third moment of a gamma distribution. A flow's waits count as independent of each other
// and of its services, and those are independent unless the length is kept.
#include <algorithm>

#include "approximations/packet_network/analysis.hpp"
#include "approximations/packet_network/methods.hpp"

namespace sojourn::packet_network {
namespace {

/// Kraemer and Langenbach-Belz's formula, for the scv a of the arrivals and b of the services.
double probability_of_waiting(double load, double a, double b) {
  const double crowding = load * load * (4 * a + b);
  const double factor =
      a <= 1 ? (1 + a + load * b) / (1 + load * (b - 1) + crowding) : 4 * load / (a + crowding);
  // For very smooth traffic it leaves the range of a probability.
  return std::clamp(load * (1 + (a - 1) * (1 - load) * factor), 1e-6 * load, 1.0);
}

/// `skew` is E[S³] / h³.
double scv_of_wait(double load, double a, double b, double skew) {
  const double if_positive = 2 * load - 1 + 4 * (1 - load) * skew / (3 * (b + 1) * (b + 1));
  return (if_positive + 1) / probability_of_waiting(load, a, b) - 1;
}

double scv_of_queue_wait(const StationAnalysis& queue) {
  const polling::QueueMoments& moments = queue.moments;
  const double h = moments.service_mean;
  return scv_of_wait(moments.load(), moments.arrival_scv, moments.service_scv,
                     queue.service_cube / (h * h * h));
}

double scv_of_buffer_wait(const StationAnalysis& buffer) {
  const auto& [served, skipped] = buffer.cycles;
  const double skipped_scv = skipped.variance / (skipped.mean * skipped.mean);
  const double rest = skipped.square() / (2 * skipped.mean);
  const double rest_scv = 4 * (1 + 2 * skipped_scv) / (3 * (1 + skipped_scv)) - 1;

  const double load = buffer.moments.rate * served.mean;
  const double a = buffer.moments.arrival_scv;
  const double b = served.variance / (served.mean * served.mean);
  const double queueing = load * served.mean * (a + b) / (2 * (1 - load));
  const double share = queueing / (rest + queueing);
  return (1 - share) * (1 - share) * rest_scv +
         share * share * scv_of_wait(load, a, b, (1 + b) * (1 + 2 * b));
}

double variance_of_services(const Network& network, const Flow& flow, const FlowMoments& moments) {
  const auto* distribution = std::get_if<traffic::Duration>(&flow.length);
  const double squared_mean = moments.length[0] * moments.length[0];
  const double variance = distribution == nullptr ? std::max(0.0, moments.length[1] - squared_mean)
                                                  : traffic::scv_of(*distribution) * squared_mean;
  if (network.keeps_lengths) {
    const double time = time_of_a_bit(network, flow.route);
    return variance * time * time;
  }
  double sum = 0;
  for (const std::size_t j : flow.route) {
    sum += variance / network.stations[j].bit_rate / network.stations[j].bit_rate;
  }
  return sum;
}

}  // namespace

MethodResult qna(const Network& network, const SolveOptions& /*options*/) {
  const std::vector<FlowMoments> flows = moments_of_flows(network);
  const std::vector<StationAnalysis> stations = analyse(network, flows);
  StationValues waits(stations.size());
  StationValues variances(stations.size());
  for (std::size_t j = 0; j < stations.size(); ++j) {
    const StationAnalysis& station = stations[j];
    if (station.moments.rate == 0 || !station.has_wait) continue;
    const double scv =
        network.stations[j].polled_by ? scv_of_buffer_wait(station) : scv_of_queue_wait(station);
    waits[j] = station.wait;
    variances[j] = station.wait * station.wait * scv;
  }
  MethodResult result = rows_from_waits(network, waits);
  for (std::size_t f = 0; f < flows.size(); ++f) {
    const Flow& flow = network.flows[f];
    result.estimates.push_back(sum_along_route(
        "delay_variance", flow, variance_of_services(network, flow, flows[f]), variances));
  }
  return result;
}

}  // namespace sojourn::packet_network
