#include "approximations/packet_network/analysis.hpp"

#include <algorithm>
#include <utility>

#include "approximations/polling/sarachik.hpp"

namespace sojourn::packet_network {
namespace {

using Stations = std::vector<StationAnalysis>;

double squared(double x) { return x * x; }

Stations mix_services(const Network& network, const std::vector<FlowMoments>& flows) {
  std::vector<std::array<double, 4>> sums(network.stations.size());
  for (std::size_t f = 0; f < flows.size(); ++f) {
    for (const std::size_t j : network.flows[f].route) {
      sums[j][0] += flows[f].rate;
      for (std::size_t k = 0; k < 3; ++k) sums[j][k + 1] += flows[f].rate * flows[f].length[k];
    }
  }
  Stations stations(sums.size());
  for (std::size_t j = 0; j < sums.size(); ++j) {
    const auto [rate, first, second, third] = sums[j];
    if (rate == 0) continue;
    const double length = first / rate;
    const double service = length / network.stations[j].bit_rate;
    stations[j].moments = {rate, 0, service, std::max(0.0, second / first / length - 1)};
    stations[j].service_cube = third / first / squared(length) * service * squared(service);
  }
  return stations;
}

/// A buffer without packets only adds its switch-over.
struct UsedBuffers {
  std::vector<std::size_t> buffers;
  polling::Moments moments;

  UsedBuffers(const Switch& bus, const Stations& stations) {
    moments.switchover_mean = bus.cycle_switchover();
    moments.switchover_variance = traffic::scv_of(bus.switchover) * moments.switchover_mean *
                                  traffic::mean_of(bus.switchover);
    buffers.reserve(bus.buffers.size());
    moments.queues.reserve(bus.buffers.size());
    for (const std::size_t j : bus.buffers) {
      if (stations[j].moments.rate == 0) continue;
      buffers.push_back(j);
      moments.queues.push_back(stations[j].moments);
    }
  }
};

/// The linear equations for the scv of the arrivals.
class Variability {
 public:
  Variability(const Network& network, const std::vector<FlowMoments>& flows,
              const Stations& stations)
      : equations_(stations.size()) {
    for (std::size_t j = 0; j < stations.size(); ++j) {
      const auto& [moments, cycle] = std::pair(stations[j].moments, stations[j].cycles.served);
      const bool is_polled = network.stations[j].polled_by && moments.rate > 0;
      const double scv = is_polled ? cycle.variance / squared(cycle.mean) : moments.service_scv;
      equations_[j].rate = moments.rate;
      equations_[j].load = is_polled ? moments.rate * cycle.mean : moments.load();
      equations_[j].service_scv = std::max(scv, 0.2);
    }
    list_streams(network, flows);
    std::vector<double> rates_from(stations.size());
    for (const std::size_t j : order_) merge_streams(equations_[j], rates_from);
  }

  /// Solves by Gauss-Seidel, along the routes. No coefficient is negative, so the values rise from
  /// 0 to the solution, and the error shrinks at least as fast as packets leave the network.
  void solve(Stations& stations) const {
    for (bool is_rising = true; is_rising;) {
      is_rising = false;
      for (const std::size_t j : order_) {
        const Equation& equation = equations_[j];
        double scv = equation.constant;
        for (std::size_t k = equation.first; k < equation.end; ++k) {
          scv += streams_[k].weight * stations[streams_[k].from].moments.arrival_scv;
        }
        is_rising |= scv > stations[j].moments.arrival_scv * (1 + 1e-14);
        stations[j].moments.arrival_scv = scv;
      }
    }
  }

 private:
  struct Equation {
    double rate = 0;
    double load = 0;
    double service_scv = 0;
    /// These are Σ p c and Σ p² over the flows that start at the station.
    double own_scv = 0;
    double own_squares = 0;
    double constant = 0;
    /// The station's streams lie at these positions of `streams_`.
    std::size_t first = 0;
    std::size_t end = 0;
  };

  struct Stream {
    std::size_t from;
    /// A flow's rate at first, and in the end the coefficient of the scv at `from`.
    double weight;
  };

  /// Lists one stream for each hop of each flow.
  void list_streams(const Network& network, const std::vector<FlowMoments>& flows) {
    std::vector<std::size_t> hops(equations_.size());
    order_.reserve(hops.size());
    for (const Flow& flow : network.flows) {
      for (const std::size_t j : flow.route) {
        if (hops[j]++ == 0) order_.push_back(j);
      }
    }
    std::size_t listed = 0;
    for (const std::size_t j : order_) {
      equations_[j].first = equations_[j].end = listed;
      listed += hops[j];
    }
    streams_.resize(listed);
    for (std::size_t f = 0; f < flows.size(); ++f) {
      const Route& route = network.flows[f].route;
      if (route.empty()) continue;
      Equation& start = equations_[route.front()];
      start.own_scv += flows[f].rate / start.rate * flows[f].arrival_scv;
      start.own_squares += squared(flows[f].rate / start.rate);
      for (std::size_t k = 1; k < route.size(); ++k) {
        streams_[equations_[route[k]].end++] = {route[k - 1], flows[f].rate};
      }
    }
  }

  /// Joins the streams that come from the same station. `rates_from` is all 0, before and after.
  void merge_streams(Equation& equation, std::vector<double>& rates_from) {
    std::size_t end = equation.first;
    double squares = equation.own_squares;
    for (std::size_t k = equation.first; k < equation.end; ++k) {
      const Stream stream = streams_[k];
      if (rates_from[stream.from] == 0) streams_[end++] = stream;
      rates_from[stream.from] += stream.weight;
    }
    equation.end = end;
    for (std::size_t k = equation.first; k < end; ++k) {
      streams_[k].weight = std::exchange(rates_from[streams_[k].from], 0);
      squares += squared(streams_[k].weight / equation.rate);
    }
    const double w = 1 / (1 + 4 * squared(1 - equation.load) * std::max(0.0, 1 / squares - 1));
    equation.constant = 1 - w + w * equation.own_scv;
    for (std::size_t k = equation.first; k < end; ++k) {
      const Equation& from = equations_[streams_[k].from];
      const double p = streams_[k].weight / equation.rate;
      const double q = std::min(1.0, streams_[k].weight / from.rate);
      equation.constant += w * p * (q * squared(from.load) * from.service_scv + (1 - q));
      streams_[k].weight = w * p * q * (1 - squared(from.load));
    }
  }

  std::vector<Equation> equations_;
  std::vector<Stream> streams_;
  /// The stations in use, as the routes first meet them.
  std::vector<std::size_t> order_;
};

double queue_wait(const polling::QueueMoments& queue) {
  const double load = queue.load();
  return polling::smoothness_factor(load, queue.arrival_scv, queue.service_scv) * load *
         queue.service_mean * (queue.arrival_scv + queue.service_scv) / (2 * (1 - load));
}

void add_buffer_waits(UsedBuffers& used, Stations& stations) {
  for (std::size_t k = 0; k < used.buffers.size(); ++k) {
    used.moments.queues[k] = stations[used.buffers[k]].moments;
  }
  const polling::Waits waits = polling::sarachik_2_waits(used.moments);
  for (std::size_t k = 0; k < waits.size(); ++k) {
    StationAnalysis& buffer = stations[used.buffers[k]];
    const std::optional<double>& wait = waits[k];
    buffer.has_wait = wait.has_value();
    buffer.wait =
        wait
            ? *wait
            : polling::vacation_waits({.queues = {buffer.moments}}, {buffer.cycles})[0].value_or(0);
  }
}

}  // namespace

std::vector<FlowMoments> moments_of_flows(const Network& network) {
  std::vector<FlowMoments> moments;
  moments.reserve(network.flows.size());
  for (const Flow& flow : network.flows) {
    moments.push_back({flow.rate(),
                       traffic::interarrival_of(flow.arrivals).scv,
                       {flow.mean_length(), moment_of(flow.length, 2), moment_of(flow.length, 3)}});
  }
  return moments;
}

Stations analyse(const Network& network, const std::vector<FlowMoments>& flows) {
  Stations stations = mix_services(network, flows);
  std::vector<UsedBuffers> switches;
  for (const Switch& bus : network.switches) {
    UsedBuffers used(bus, stations);
    if (used.buffers.empty()) continue;
    const std::vector<polling::CycleTimes> cycles = polling::sarachik_cycle_times(used.moments);
    for (std::size_t k = 0; k < cycles.size(); ++k) stations[used.buffers[k]].cycles = cycles[k];
    switches.push_back(std::move(used));
  }
  Variability(network, flows, stations).solve(stations);
  for (std::size_t j = 0; j < stations.size() && !network.stations[j].polled_by; ++j) {
    if (stations[j].moments.rate > 0) stations[j].wait = queue_wait(stations[j].moments);
  }
  for (UsedBuffers& used : switches) add_buffer_waits(used, stations);
  return stations;
}

}  // namespace sojourn::packet_network
