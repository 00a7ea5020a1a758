// Calls and packets on a network, event by event. Every time is exponential, so the clock moves on
// by the mean time to the next event, which gives the same stationary means with less noise.
#include <algorithm>
#include <utility>

#include "models/qos_be/network.hpp"
#include "simulation/sampling/rate_tree.hpp"
#include "simulation/simulators.hpp"
#include "simulation/statistics/experiment.hpp"

namespace sojourn::qos_be {
namespace {

using namespace simulation;

/// Links that share no call with any others, and the flows that cross them.
struct Part {
  Network network;
  /// Each flow has a rate of trial calls, which count as offered or lost and then vanish. Poisson
  /// calls all see the same network, so this gives a faint flow its blocking too.
  std::vector<double> trial_rates;

  std::size_t links() const { return network.links.size(); }
  std::size_t flows() const { return network.flows.size(); }

  // The tallies.
  static std::size_t packets(std::size_t link) { return 1 + 3 * link; }
  static std::size_t waiting(std::size_t link) { return 2 + 3 * link; }
  static std::size_t arrived(std::size_t link) { return 3 + 3 * link; }
  std::size_t offered(std::size_t flow) const { return packets(links() + flow); }
  std::size_t lost(std::size_t flow) const { return offered(flow) + 1; }
  std::size_t units_held(std::size_t flow) const { return offered(flow) + 2; }
};

class NetworkRun {
 public:
  NetworkRun(std::shared_ptr<const Part> part, StreamKey key)
      : part_(std::move(part)),
        random_(key),
        clocks_(part_->links() + part_->flows()),
        links_(part_->links()),
        flows_(part_->flows()) {
    for (std::size_t j = 0; j < links_.size(); ++j) {
      links_[j].free = part_->network.links[j].capacity;
      wind_link(j);
    }
    for (std::size_t k = 0; k < flows_.size(); ++k) wind_flow(k);
  }

  void operator()(std::uint64_t events, std::span<double> tallies) {
    tallies_ = tallies;
    for (; events > 0; --events) {
      now_ += 1 / clocks_.total();
      const auto [clock, rest] = clocks_.draw(random_.uniform());
      if (clock < links_.size()) {
        packet_event(clock, rest);
      } else {
        call_event(clock - links_.size(), rest);
      }
    }
    for (std::size_t j = 0; j < links_.size(); ++j) tally_link(j).since = 0;
    for (std::size_t k = 0; k < flows_.size(); ++k) tally_flow(k).since = 0;
    tallies[elapsed] += std::exchange(now_, 0);
  }

 private:
  struct LinkState {
    std::int64_t packets = 0;
    /// The units that no call holds.
    std::int64_t free = 0;
    double since = 0;

    std::int64_t in_service() const { return std::min(packets, free); }
  };

  struct FlowState {
    double calls = 0;
    double since = 0;
  };

  /// Brings the areas up to date, as is due before any change.
  LinkState& tally_link(std::size_t j) {
    LinkState& link = links_[j];
    const double time = now_ - std::exchange(link.since, now_);
    tallies_[Part::packets(j)] += time * static_cast<double>(link.packets);
    tallies_[Part::waiting(j)] += time * static_cast<double>(link.packets - link.in_service());
    return link;
  }

  FlowState& tally_flow(std::size_t k) {
    FlowState& flow = flows_[k];
    const double time = now_ - std::exchange(flow.since, now_);
    tallies_[part_->units_held(k)] += time * flow.calls * part_->network.flows[k].units;
    return flow;
  }

  void wind_link(std::size_t j) {
    const Network& network = part_->network;
    clocks_.set(j, network.links[j].be_rate +
                       network.be_service_rate * static_cast<double>(links_[j].in_service()));
  }

  void wind_flow(std::size_t k) {
    const Flow& flow = part_->network.flows[k];
    clocks_.set(links_.size() + k,
                flow.rate + part_->trial_rates[k] + flows_[k].calls * flow.service_rate);
  }

  void packet_event(std::size_t j, double lot) {
    LinkState& link = tally_link(j);
    const int arrives = static_cast<int>(lot < part_->network.links[j].be_rate) |
                        static_cast<int>(link.in_service() == 0);
    link.packets += 2 * arrives - 1;
    tallies_[Part::arrived(j)] += arrives;
    wind_link(j);
  }

  void call_event(std::size_t k, double lot) {
    const Flow& flow = part_->network.flows[k];
    if (lot >= flow.rate + part_->trial_rates[k] && flows_[k].calls > 0) return add_calls(k, -1);
    const bool fits = std::ranges::all_of(flow.route, [&](std::size_t j) {
      return std::cmp_greater_equal(links_[j].free, flow.units);
    });
    tallies_[part_->offered(k)] += 1;
    if (!fits) tallies_[part_->lost(k)] += 1;
    if (fits && lot < flow.rate) add_calls(k, 1);
  }

  void add_calls(std::size_t k, int change) {
    const Flow& flow = part_->network.flows[k];
    tally_flow(k).calls += change;
    wind_flow(k);
    for (const std::size_t j : flow.route) {
      tally_link(j).free -= change * std::int64_t{flow.units};
      wind_link(j);
    }
  }

  std::shared_ptr<const Part> part_;
  Random random_;
  RateTree clocks_;
  std::vector<LinkState> links_;
  std::vector<FlowState> flows_;
  double now_ = 0;
  std::span<double> tallies_;
};

/// The network of some links, given in ascending order, and of some flows that cross only those.
Network cut_out(const Network& whole, const Component& component) {
  Network network{.be_service_rate = whole.be_service_rate};
  for (const std::size_t j : component.links) network.links.push_back(whole.links[j]);
  for (const std::size_t k : component.flows) {
    for (std::size_t& j : network.flows.emplace_back(whole.flows[k]).route) {
      j = std::ranges::lower_bound(component.links, j) - component.links.begin();
    }
  }
  return network;
}

/// A flow's calls are slow if they last long or come seldom. They count if they take a fair share
/// of the time, or last for so many packets that even a seldom one builds a queue.
double slowest_time_of(const Network& network) {
  double slowest = 0;
  for (const Flow& flow : network.flows) {
    double packets = 1;
    for (const std::size_t j : flow.route) {
      packets = std::max(packets, network.links[j].be_rate / flow.service_rate);
    }
    if (flow.offered_load() * packets < 1e-4) continue;
    slowest = std::max({slowest, 1 / flow.service_rate, 1 / flow.rate});
  }
  return slowest;
}

System system_of(const Part& part) {
  const std::size_t clocks = part.links() + part.flows();
  double call_rate = 0;
  double hop_rate = 0;
  for (const Flow& flow : part.network.flows) {
    call_rate += flow.rate;
    hop_rate += flow.rate * static_cast<double>(flow.route.size());
  }
  double all_rates = call_rate;
  for (const Link& link : part.network.links) all_rates += link.be_rate;
  const double hops = all_rates > 0 ? hop_rate / all_rates : 0;
  System system{.tallies = 1 + 3 * clocks,
                .event_cost = 20 + 13 * RateTree::depth(clocks) + 20 * hops,
                .slowest_time = slowest_time_of(part.network),
                .bytes = 56 * static_cast<double>(clocks)};
  system.start = starter<NetworkRun>(part);
  return system;
}

/// Packets never affect calls, so these runs leave them out.
std::unique_ptr<Experiment> observe_calls(Network network, StreamKey key) {
  Part part{std::move(network)};
  for (Link& link : part.network.links) link.be_rate = 0;
  double mean_rate = 0;
  for (const Flow& flow : part.network.flows) {
    mean_rate += flow.rate / static_cast<double>(part.flows());
  }
  std::vector<Measure> measures;
  for (std::size_t k = 0; k < part.flows(); ++k) {
    const Flow& flow = part.network.flows[k];
    part.trial_rates.push_back(std::max(0.0, mean_rate / 4 - flow.rate));
    measures.push_back({"qos_blocking", flow.name, ratio(part.lost(k), part.offered(k))});
    if (flow.rate == 0) continue;
    measures.push_back({"qos_occupancy", flow.name, ratio(part.units_held(k), elapsed)});
  }
  return observe(system_of(part), std::move(measures), key);
}

std::unique_ptr<Experiment> observe_packets(Network network, StreamKey key) {
  Part part{std::move(network)};
  part.trial_rates.resize(part.flows());
  std::vector<Measure> measures;
  for (std::size_t j = 0; j < part.links(); ++j) {
    const Link& link = part.network.links[j];
    if (link.be_rate == 0) continue;
    measures.push_back({"be_number", link.name, ratio(Part::packets(j), elapsed)});
    measures.push_back({"be_waiting", link.name, ratio(Part::waiting(j), elapsed)});
    measures.push_back({"be_delay", link.name, ratio(Part::packets(j), Part::arrived(j))});
  }
  return observe(system_of(part), std::move(measures), key);
}

/// The network in which calls are observed. It keeps each silent flow that meets other calls; such
/// a flow joins the components that it crosses, since it sees them all at once.
std::vector<Component> components_for_calls(Network network, std::vector<Estimate>& known) {
  std::vector<bool> has_calls(network.links.size());
  for (const Flow& flow : network.flows) {
    if (!carries_calls(network, flow)) continue;
    for (const std::size_t j : flow.route) has_calls[j] = true;
  }
  for (Flow& flow : network.flows) {
    if (carries_calls(network, flow)) continue;
    known.push_back(certain("qos_occupancy", flow.name, 0, "no call is ever carried"));
    flow.rate = 1;
    if (!carries_calls(network, flow)) {
      known.push_back(certain("qos_blocking", flow.name, 1, "a call is wider than a link"));
    } else if (std::ranges::none_of(flow.route, [&](std::size_t j) { return has_calls[j]; })) {
      known.push_back(certain("qos_blocking", flow.name, 0, "no call crosses the route"));
      flow.rate = 0;
    }
  }
  return components(network);
}

}  // namespace

MethodResult simulate(const Network& network, const SimulationOptions& simulation,
                      const SolveOptions& options) {
  const StreamKey key(simulation.seed);
  Design design;
  for (const Component& component : components_for_calls(network, design.known)) {
    if (component.flows.empty()) continue;
    design.experiments.push_back(
        observe_calls(cut_out(network, component), key.child(design.experiments.size())));
  }
  for (const Component& component : components(network)) {
    design.experiments.push_back(
        observe_packets(cut_out(network, component), key.child(design.experiments.size())));
  }
  for (const Link& link : network.links) {
    if (link.be_rate > 0) continue;
    const std::string reason = "no packets arrive";
    design.known.push_back(certain("be_number", link.name, 0, reason));
    design.known.push_back(certain("be_waiting", link.name, 0, reason));
    design.known.push_back({.measure = "be_delay", .of = link.name, .note = reason});
  }
  return run_experiments(std::move(design), simulation, options);
}

}  // namespace sojourn::qos_be
