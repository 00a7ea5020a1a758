#include <algorithm>
#include <cmath>

#include "approximations/packet_network/analysis.hpp"
#include "approximations/packet_network/methods.hpp"
#include "approximations/packet_network/routing/search.hpp"
#include "models/packet_network/equivalent_source.hpp"
#include "models/packet_network/traffic_classes.hpp"
#include "tests/support/draws.hpp"
#include "tests/support/packet_networks.hpp"
#include "tests/support/rows.hpp"

namespace sojourn::packet_network {
namespace {

using namespace test;
using namespace traffic;

TEST_CASE("qna and mm1 are exact for M/M/1 queues in a row") {
  const std::vector<double> rates = GENERATE(std::vector{2.0}, std::vector{2.0, 1.1, 7.0, 3.0});
  Network network = queues_with(rates);
  add_flow(network, Poisson{0.25}, Exponential{4}, {});
  double mean = 0;
  double variance = 0;
  for (std::size_t j = 0; j < rates.size(); ++j) {
    network.flows[0].route.push_back(j);
    // The times in the queues are independent and exponential.
    const double time = 1 / (rates[j] / 4 - 0.25);
    mean += time;
    variance += time * time;
  }
  CHECK_THAT(value_in(qna(network, {}), "delay_mean"), WithinRel(mean, 1e-12));
  CHECK_THAT(value_in(mm1(network, {}), "delay_mean"), WithinRel(mean, 1e-12));
  CHECK_THAT(value_in(qna(network, {}), "delay_variance"), WithinRel(variance, 1e-12));
}

TEST_CASE("qna gives the first two moments of an M/G/1 queue's delay") {
  Network network = queues_with({10, 1});
  add_flow(network, Poisson{1}, SizeTable{{1, 6}, {0.8, 0.2}}, {0});
  add_flow(network, Poisson{2}, Deterministic{2}, {0});
  // Takács' formulas, with ρ = 0.6, λ E[S²] = 0.16 and λ E[S³] = 0.06.
  const double wait = 0.16 / (2 * 0.4);
  const double variance = wait * wait + 0.06 / (3 * 0.4);
  const MethodResult result = qna(network, {});
  CHECK_THAT(value_in(result, "wait_mean", "q0"), WithinRel(wait, 1e-12));
  CHECK_THAT(value_in(result, "delay_variance", "f0"), WithinRel(variance + 0.04, 1e-12));
  CHECK_THAT(value_in(result, "delay_variance", "f1"), WithinRel(variance, 1e-12));
  CHECK(value_in(result, "utilization", "q1") == 0);
  CHECK_FALSE(row_in(result, "wait_mean", "q1").value);
}

TEST_CASE("in an idle network, a delay varies by its length and by the polling") {
  Network network = queues_with({1, 2, 1});
  network.add_switch("bus", 4, {1, 2}, Deterministic{3});
  add_flow(network, Poisson{1e-9}, Exponential{1}, {0, 1, 3});
  const double polling = 6.0 * 6.0 / 12;
  CHECK_THAT(value_in(qna(network, {}), "delay_variance"),
             WithinRel(1 + 0.25 + 0.0625 + polling, 1e-6));
  network.keeps_lengths = true;
  CHECK_THAT(value_in(qna(network, {}), "delay_variance"), WithinRel(1.75 * 1.75 + polling, 1e-6));
}

TEST_CASE("qna solves the equation of a route that returns to its queue") {
  Network network = queues_with({1});
  add_flow(network, H2Arrivals{0.25, 5}, Exponential{1}, {0, 0});
  // ρ = 1/2 and w = 1/2, so a = (5/2 + ((1/4 + 3a/4) / 2 + 1/2) / 2) / 2 + 1/2.
  const double a = 61.0 / 29;
  CHECK_THAT(value_in(qna(network, {}), "wait_mean"), WithinRel((a + 1) / 2, 1e-12));
}

TEST_CASE("a flow's equivalent capacity is the paper's for a fluid, and M/M/1's for Poisson") {
  const double z = std::log(1e5) / 3;
  const double y = std::log(1e5) * 0.5 * 0.8 * 4;
  const double equation_14 = 4 * (y - 3 + std::sqrt((y - 3) * (y - 3) + 4 * 3 * 0.2 * y)) / (2 * y);
  const auto capacity = [&](const Arrivals& arrivals, double length) {
    return EquivalentSource({"f", arrivals, Exponential{length}}).capacity(z);
  };
  CHECK_THAT(capacity(Ipp{4e9, 0.5, 2}, 1e-9), WithinRel(equation_14, 1e-8));
  CHECK_THAT(capacity(Mmpp2{{1e9, 5e9}, {0.5, 2}}, 1e-9), WithinRel(1 + equation_14, 1e-8));
  // The tail of the work falls at the rate (1 - ρ) / E[L].
  CHECK_THAT((1 - 3 * 0.1 / capacity(Poisson{3}, 0.1)) / 0.1, WithinRel(z, 1e-12));
  CHECK(std::isinf(capacity(Poisson{3}, 1)));
  const BatchMap stages = batch_map_of(ErlangArrivals{3, 4});
  CHECK_THAT(capacity(Map{stages.d0, stages.d1}, 0.1),
             WithinRel(capacity(ErlangArrivals{3, 4}, 0.1), 1e-12));
}

TEST_CASE("a traffic class keeps its bursts at another rate") {
  for (const TrafficClass& ready : traffic_classes()) {
    CAPTURE(ready.name);
    check_length(ready.length);
    const Arrivals slower = ready.at_rate(0.01, {});
    CHECK_THAT(mean_rate_of(slower), WithinRel(0.01, 1e-12));
    if (const auto* bursts = std::get_if<Ipp>(&ready.arrivals)) {
      CHECK(std::get<Ipp>(slower).mean_on == bursts->mean_on);
      CHECK_THROWS_AS(ready.at_rate(bursts->on_rate, {}), ParameterError);
    }
  }
}

struct RoutingProblem {
  Network network;
  Topology topology;
};

void add_random_links(RoutingProblem& problem, std::size_t nodes, Draws& draws) {
  std::vector<double> bit_rates;
  for (std::size_t from = 0; from < nodes; ++from) {
    problem.topology.nodes.push_back("n" + std::to_string(from));
    for (std::size_t to = 0; to < nodes; ++to) {
      if (to == from || (to != (from + 1) % nodes && draws.below(2) == 0)) continue;
      problem.topology.links.push_back({Ends{from, to}, draws.decades(1.3, 2.5)});
      bit_rates.push_back(draws.decades(0, 0.6));
    }
  }
  problem.network = queues_with(bit_rates);
  for (std::size_t node = 0; node < nodes; ++node) {
    if (draws.below(2) == 0) continue;
    std::vector<std::size_t> inputs;
    for (std::size_t j = 0; j < bit_rates.size(); ++j) {
      if (problem.topology.links[j].ends.value().to == node) inputs.push_back(j);
    }
    problem.network.add_switch(problem.topology.nodes[node], draws.decades(0.4, 1), inputs,
                               Deterministic{draws.decades(-2, -1)});
  }
}

/// Loaded so that flows compete for links. Every other one has targets.
RoutingProblem random_problem(std::uint64_t seed) {
  Draws draws(seed);
  RoutingProblem problem;
  const StateIndex nodes = 4 + draws.below(2);
  add_random_links(problem, nodes, draws);
  for (std::size_t left = 4 + draws.below(3); left > 0; --left) {
    const double length = draws.decades(-0.5, 0.3);
    const double rate = draws.decades(-0.6, 0.1) / length;
    const std::vector<Arrivals> arrivals{Poisson{rate}, H2Arrivals{rate, 6},
                                         ErlangArrivals{rate, 4}, Ipp{3 * rate, 2, 4}};
    const std::vector<Duration> lengths{Exponential{length}, Deterministic{length}, H2{length, 3}};
    const Arrivals& process = arrivals[draws.below(4)];
    add_flow(problem.network, process, lengths[draws.below(3)], {});
    const std::size_t from = draws.below(nodes);
    Demand demand{Ends{from, (from + 1 + draws.below(nodes - 1)) % nodes}};
    if (seed % 2 == 1 && draws.below(2) == 0) demand.delay_target = draws.decades(0, 0.8);
    if (seed % 2 == 1 && draws.below(3) == 0) demand.loss_target = draws.decades(-6, -2);
    problem.topology.demands.push_back(demand);
  }
  return problem;
}

/// Tries every choice of routes that visit no node twice.
class ExhaustiveSearch {
 public:
  /// The flows left out, and the mean delay.
  using Merit = std::pair<std::size_t, double>;
  static constexpr Merit infeasible{1000, 0};

  explicit ExhaustiveSearch(const RoutingProblem& problem)
      : network_(problem.network), topology_(problem.topology), flows_(moments_of_flows(network_)) {
    for (std::size_t f = 0; f < flows_.size(); ++f) {
      const Ends ends = topology_.demands[f].ends.value();
      choices.emplace_back(1);
      list_routes({}, {ends.from}, ends.to);
      sources_.emplace_back(network_.flows[f]);
    }
  }

  Merit best_from(std::size_t f) {
    if (f == flows_.size()) return merit();
    Merit best = infeasible;
    for (const Route& route : choices[f]) {
      network_.flows[f].route = route;
      best = std::min(best, best_from(f + 1));
    }
    return best;
  }

  Merit merit_of(const Routing& routing) {
    for (std::size_t f = 0; f < flows_.size(); ++f)
      network_.flows[f].route = routing.flows[f].route;
    return merit();
  }

  /// For each flow. The first leaves it out.
  std::vector<std::vector<Route>> choices;

 private:
  void list_routes(Route route, const std::vector<std::size_t>& nodes, std::size_t goal) {
    if (nodes.back() == goal) return choices.back().push_back(route);
    for (const Switch& bus : network_.switches) {
      for (std::size_t k = 0; k < bus.inputs.size() && !route.empty(); ++k) {
        if (bus.inputs[k] == route.back()) route.push_back(bus.buffers[k]);
      }
    }
    for (std::size_t j = 0; j < topology_.links.size(); ++j) {
      const auto [from, to] = topology_.links[j].ends.value();
      if (from != nodes.back() || std::ranges::count(nodes, to) > 0) continue;
      Route longer = route;
      longer.push_back(j);
      std::vector<std::size_t> visited = nodes;
      visited.push_back(to);
      list_routes(longer, visited, goal);
    }
  }

  bool is_stable() const {
    std::vector<Offered> offered(network_.stations.size());
    for (std::size_t f = 0; f < flows_.size(); ++f) {
      for (const std::size_t j : network_.flows[f].route) {
        offered[j].rate += flows_[f].rate;
        offered[j].load += flows_[f].bit_rate() / network_.stations[j].bit_rate;
        if (offered[j].load >= 1) return false;
      }
    }
    return std::ranges::all_of(network_.switches, [&](const Switch& bus) {
      return std::ranges::all_of(bus.buffers, [&](std::size_t j) {
        return offered_to_switch(bus, offered).load + offered[j].rate * bus.cycle_switchover() < 1;
      });
    });
  }

  bool meets_loss_target(std::size_t f) const {
    const std::optional<double>& target = topology_.demands[f].loss_target;
    if (!target) return true;
    Route links = network_.flows[f].route;
    std::erase_if(links, [&](std::size_t j) { return j >= topology_.links.size(); });
    const double alpha = std::log(static_cast<double>(links.size()) / *target);
    return std::ranges::all_of(links, [&](std::size_t j) {
      double needed = 0;
      for (std::size_t other = 0; other < flows_.size(); ++other) {
        if (std::ranges::count(network_.flows[other].route, j) == 0) continue;
        needed += sources_[other].capacity(alpha / topology_.links[j].buffer.value());
      }
      return needed <= network_.stations[j].bit_rate;
    });
  }

  Merit merit() const {
    if (!is_stable()) return infeasible;
    const std::vector<StationAnalysis> stations = analyse(network_, flows_);
    std::size_t left_out = 0;
    double packets = 0;
    double rate = 0;
    for (std::size_t f = 0; f < flows_.size(); ++f) {
      const Route& route = network_.flows[f].route;
      double delay = flows_[f].length[0] * time_of_a_bit(network_, route);
      for (const std::size_t j : route) delay += stations[j].wait;
      if (delay > topology_.demands[f].delay_target.value_or(delay) || !meets_loss_target(f)) {
        return infeasible;
      }
      left_out += route.empty() ? 1 : 0;
      rate += route.empty() ? 0 : flows_[f].rate;
      packets += flows_[f].rate * delay;
    }
    return {left_out, rate > 0 ? packets / rate : 0};
  }

  Network network_;
  Topology topology_;
  std::vector<FlowMoments> flows_;
  std::vector<EquivalentSource> sources_;
};

TEST_CASE("the routing is within 2% of exhaustive search on 100 small networks", "[slow]") {
  int with_refusals = 0;
  for (std::uint64_t seed = 0; seed < 100; ++seed) {
    CAPTURE(seed);
    const RoutingProblem problem = random_problem(seed);
    ExhaustiveSearch search(problem);
    const Routing routing = route_flows(problem.network, problem.topology, {});
    for (std::size_t f = 0; f < routing.flows.size(); ++f) {
      CHECK(std::ranges::count(search.choices[f], routing.flows[f].route) == 1);
      CHECK(routing.flows[f].route.empty() == !routing.flows[f].fault.empty());
    }
    const auto [left_out, delay] = search.merit_of(routing);
    const auto [fewest, least] = search.best_from(0);
    CHECK(left_out == fewest);
    CHECK(delay <= 1.02 * least);
    with_refusals += fewest > 0 ? 1 : 0;
  }
  // The networks are neither all easy nor all overloaded.
  CHECK(with_refusals >= 20);
  CHECK(with_refusals <= 80);
}

TEST_CASE("the routing says so when it has no time") {
  const RoutingProblem problem = random_problem(0);
  const Routing routing =
      route_flows(problem.network, problem.topology, {{.deadline = Clock::now()}});
  CHECK(routing.was_cut_short);
  CHECK(routing.flows[0].route.empty());
  CHECK_THAT(routing.flows[0].fault, says("time limit"));
}

}  // namespace
}  // namespace sojourn::packet_network
