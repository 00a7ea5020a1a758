// The measures of a packet network, read off its runs.
#include <algorithm>
#include <cmath>
#include <limits>
#include <utility>

#include "simulation/packet_network/runs.hpp"
#include "simulation/simulators.hpp"
#include "simulation/statistics/experiment.hpp"

namespace sojourn::packet_network {
namespace {

using namespace simulation;

constexpr double unlimited = std::numeric_limits<double>::infinity();

struct Range {
  double least = unlimited;
  double most = 0;

  void include(const Range& other) {
    least = std::min(least, other.least);
    most = std::max(most, other.most);
  }
};

Range range_of(const traffic::Duration& duration) {
  const auto* fixed = std::get_if<traffic::Deterministic>(&duration);
  return fixed == nullptr ? Range{0, unlimited} : Range{fixed->mean, fixed->mean};
}

Range range_of(const Length& length) {
  if (const auto* distribution = std::get_if<traffic::Duration>(&length))
    return range_of(*distribution);
  const auto& table = std::get<SizeTable>(length);
  Range range;
  for (std::size_t k = 0; k < table.sizes.size(); ++k) {
    if (table.shares[k] > 0) range.include({table.sizes[k], table.sizes[k]});
  }
  return range;
}

/// The queues that are fed by one server, whose packets are further apart than any service here.
std::vector<bool> queues_without_waits(const Network& network) {
  const std::size_t outside = network.stations.size();
  const auto server_of = [&](std::size_t j) {
    const std::optional<std::size_t>& bus = network.stations[j].polled_by;
    return bus ? network.switches[*bus].buffers.front() : j;
  };
  std::vector<std::optional<std::size_t>> feeders(outside);
  std::vector<Range> lengths(outside);
  for (const Flow& flow : network.flows) {
    const Range range = range_of(flow.length);
    std::size_t from = outside;
    for (const std::size_t j : flow.route) {
      feeders[j] = feeders[j].value_or(from) == from ? from : outside;
      lengths[j].include(range);
      from = server_of(j);
    }
  }
  std::vector<bool> without_waits(outside);
  // The least time between two departures, beyond what a station's own services ensure.
  std::vector<double> spacings(outside);
  for (const Flow& flow : network.flows) {
    for (const std::size_t j : flow.route) {
      const std::size_t from = feeders[j].value();
      if (from == outside || network.stations[j].polled_by) continue;
      const Station& feeder = network.stations[from];
      double spacing = lengths[j].least / feeder.bit_rate;
      if (feeder.polled_by)
        spacing += range_of(network.switches[*feeder.polled_by].switchover).least;
      spacing = std::max(spacing, spacings[from]);
      without_waits[j] = lengths[j].most / network.stations[j].bit_rate <= spacing;
      if (without_waits[j] && lengths[j].least == lengths[j].most) spacings[j] = spacing;
    }
  }
  return without_waits;
}

/// Estimates the number of draws that it takes to see one of those that make up the third moment,
/// on which a delay's variance rests. It is 5 for an exponential distribution.
template <class Distribution>
double draws_to_see_tail(const Distribution& distribution) {
  const double third = moment_of(distribution, 3);
  const double draws = third / std::pow(moment_of(distribution, 4) / third, 3);
  return std::isnormal(draws) ? 1 / draws / 2 : 1;
}

/// The longest time between the bursts, long packets or long switch-overs that cause waits.
double slowest_time_in(const Network& network) {
  // A flow's part in a wait, and in its variance.
  const auto weights_of = [](const Flow& flow) {
    return std::pair(flow.rate() * moment_of(flow.length, 2),
                     flow.rate() * moment_of(flow.length, 3));
  };
  std::vector<std::pair<double, double>> totals(network.stations.size());
  for (const Flow& flow : network.flows) {
    const auto [second, third] = weights_of(flow);
    for (const std::size_t j : flow.route) {
      totals[j].first += second;
      totals[j].second += third;
    }
  }
  double slowest = 0;
  for (const Flow& flow : network.flows) {
    const auto is_faint_at = [&totals, own = weights_of(flow)](std::size_t j) {
      return own.first < 1e-5 * totals[j].first && own.second < 1e-5 * totals[j].second;
    };
    if (traffic::is_poisson(flow.arrivals) && std::ranges::all_of(flow.route, is_faint_at))
      continue;
    slowest = std::max({slowest, traffic::slowest_cycle_of(flow.arrivals),
                        draws_to_see_tail(flow.length) / flow.rate()});
  }
  for (const Switch& bus : network.switches) {
    if (std::ranges::none_of(bus.buffers, [&](auto j) { return totals[j].first > 0; })) continue;
    slowest = std::max(slowest, draws_to_see_tail(bus.switchover) * bus.cycle_switchover());
  }
  return slowest;
}

void add_station_measures(const Network& network, std::vector<Measure>& measures, Design& design) {
  const std::vector<Offered> offered = offered_to_stations(network);
  const std::vector<bool> without_waits = queues_without_waits(network);
  for (std::size_t j = 0; j < offered.size(); ++j) {
    const std::string& name = network.stations[j].name;
    if (offered[j].rate == 0) {
      design.known.push_back(certain("utilization", name, 0, unused_note));
      design.known.push_back({.measure = "wait_mean", .of = name, .note = unused_note});
      continue;
    }
    const std::size_t first = first_tally_of(j);
    measures.push_back({"utilization", name, ratio(first + tally::services, elapsed)});
    if (without_waits[j]) {
      design.known.push_back(
          certain("wait_mean", name, 0, "its packets come further apart than any service takes"));
    } else {
      measures.push_back({"wait_mean", name, ratio(first + tally::waits, first + tally::packets)});
    }
  }
}

/// Runs that all see the same delay give no interval. Such a flow's delay comes from the number of
/// its packets under way, by Little's law.
bool may_never_vary(const Network& network, const Flow& flow) {
  const Range lengths = range_of(flow.length);
  const auto is_polled = [&](std::size_t j) { return network.stations[j].polled_by.has_value(); };
  return lengths.least == lengths.most && std::ranges::none_of(flow.route, is_polled) &&
         traffic::interarrival_of(flow.arrivals).scv <= 1;
}

void add_flow_measures(const Network& network, std::vector<Measure>& measures) {
  for (std::size_t f = 0; f < network.flows.size(); ++f) {
    const Flow& flow = network.flows[f];
    const std::size_t first = first_tally_of(network.stations.size() + f);
    const auto mean = [first](const Totals& totals, std::size_t sum) {
      return totals[first + sum] / totals[first + tally::packets];
    };
    const double services = flow.mean_length() * time_of_a_bit(network, flow.route);
    const bool uses_little = may_never_vary(network, flow);
    measures.push_back({"delay_mean", flow.name, [=, rate = flow.rate()](const Totals& totals) {
                          const double delay = services + mean(totals, tally::deviations);
                          return uses_little ? delay * totals[first + tally::packets] /
                                                   (totals[elapsed] * rate)
                                             : delay;
                        }});
    measures.push_back({"delay_variance", flow.name, [=](const Totals& totals) {
                          const double deviation = mean(totals, tally::deviations);
                          return mean(totals, tally::squared_deviations) - deviation * deviation;
                        }});
  }
}

}  // namespace

MethodResult simulate(const Network& network, const SimulationOptions& simulation,
                      const SolveOptions& options) {
  Design design;
  std::vector<Measure> measures;
  add_station_measures(network, measures, design);
  add_flow_measures(network, measures);
  if (!measures.empty()) {
    System system = runs_of(network, options.memory_left());
    system.slowest_time = slowest_time_in(network);
    design.experiments.push_back(
        observe(std::move(system), std::move(measures), StreamKey(simulation.seed)));
  }
  return run_experiments(std::move(design), simulation, options);
}

}  // namespace sojourn::packet_network
