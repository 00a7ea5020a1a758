// The shortcuts of the packet network against its chain, and what is left to the simulation.
#include "generators/packet_network/chain.hpp"
#include "generators/packet_network/exact.hpp"
#include "tests/support/check_bounded.hpp"
#include "tests/support/packet_networks.hpp"
#include "tests/support/rows.hpp"

namespace sojourn::test {
namespace {

using namespace traffic;
using namespace packet_network;

/// Solves one server by a chain without shortcuts. The waits of its stations must agree with
/// `exact`, and so must the delays of the flows that pass nothing else.
void check_against_whole_chain(const Network& network, std::size_t station) {
  const Visits visits(network, Shortcuts::left);
  const std::vector<std::size_t> stations = visits.served_with(station);
  const auto part = std::get<Subnetwork>(subnetwork_of(visits, stations, Flows::apart));
  const std::vector<std::size_t> legs = measurable_legs(network, part);
  const SolveOptions options{.tolerance = 1e-4};
  const Solution chain =
      solve_truncated(with_sparse_solver(chains_of(visits, part, legs), options), options);
  const MethodResult exact = exact_measures(network, {});
  for (std::size_t i = 0; i < stations.size(); ++i) {
    check_bounded(chain.rewards.at(i),
                  value_in(exact, "wait_mean", network.stations[stations[i]].name), 1e-4);
  }
  for (std::size_t k = 0; k < legs.size(); ++k) {
    const Flow& flow = network.flows[part.legs[legs[k]].visits.front().flow];
    if (flow.route.size() > 1) continue;
    const double service = flow.mean_length() / network.stations[station].bit_rate;
    check_bounded(chain.rewards.at(stations.size() + k),
                  value_in(exact, "delay_mean", flow.name) - service, 1e-4);
  }
}

bool has_variance(const MethodResult& result, const std::string& flow) {
  return std::ranges::any_of(result.estimates, [&](const Estimate& row) {
    return row.measure == "delay_variance" && row.of == flow;
  });
}

void check_left_to_simulation(const Estimate& row, const std::string& reason) {
  CHECK((!row.value && row.missed_limit));
  CHECK_THAT(row.note, says(reason));
}

TEST_CASE("Jackson queues agree with the chain, with feedback too", "[slow]") {
  Network network = queues_with({2, 3});
  add_flow(network, Poisson{0.03}, Exponential{1}, {0, 1, 0});
  add_flow(network, Poisson{0.1}, H2{1, 1}, {1});
  check_against_whole_chain(network, 1);
}

TEST_CASE("a first queue gives each flow the wait that the chain does", "[slow]") {
  Network network = queues_with({2});
  SECTION("with Poisson flows") {
    add_flow(network, Poisson{0.3}, Ge{1, 2}, {0});
    add_flow(network, Poisson{0.2}, Erlang{2, 3}, {0});
  }
  SECTION("with bursts of one length distribution") {
    add_flow(network, Ipp{1, 2, 5}, Ge{1, 2}, {0});
    add_flow(network, GeArrivals{0.2, 2}, Ge{1, 2}, {0});
    add_flow(network, ErlangArrivals{0.3, 2}, Ge{1, 2}, {0});
  }
  SECTION("with two length distributions, whose order matters") {
    add_flow(network, H2Arrivals{0.1, 2}, Exponential{1}, {0});
    add_flow(network, Poisson{0.05}, Erlang{2, 2}, {0});
  }
  check_against_whole_chain(network, 0);
}

TEST_CASE("an M/M/1 queue passes on a Poisson stream", "[slow]") {
  Network network = queues_with({5, 6, 1});
  SECTION("to a switch, one of whose buffers is unused") {
    network.add_switch("bus", 4, {0, 2, 1}, Exponential{0.1});
    add_flow(network, Poisson{0.3}, Exponential{1}, {0, 3});
    add_flow(network, Poisson{0.1}, Exponential{2}, {1, 5});
    check_against_whole_chain(network, 3);
  }
  SECTION("to a queue with a bursty flow") {
    add_flow(network, Poisson{0.2}, Exponential{1}, {0, 2});
    add_flow(network, Ipp{0.5, 2, 4}, Exponential{1}, {2});
    check_against_whole_chain(network, 2);
  }
}

TEST_CASE("M/M/1 queues and a switch with fixed switch-overs are a polling system") {
  Network network = queues_with({1, 1, 2, 1});
  network.add_switch("bus", 1, {0, 1, 2, 3}, Deterministic{0.25});
  add_flow(network, Poisson{0.2}, Exponential{1}, {1, 5});
  add_flow(network, Poisson{0.2}, Exponential{1}, {3, 7});
  // The pseudo-conservation law, for two like queues with switch-overs of 0.5.
  check_bounded(bounded_in(exact_measures(network, {}), "delay_mean", "f1"), 1.25 + 2.5 + 1);
}

TEST_CASE("a switch whose switch-overs may take no time has the symmetric system's wait") {
  Network network = queues_with({1, 1});
  const Ge switchover{0.25, 3};
  network.add_switch("bus", 1, {0, 1}, switchover);
  add_flow(network, Poisson{0.1}, Exponential{1}, {0, 2});
  add_flow(network, Poisson{0.1}, Exponential{1}, {1, 3});
  const Visits visits(network, Shortcuts::taken);
  const auto part = std::get<Subnetwork>(subnetwork_of(visits, {2, 3}, Flows::apart));
  const SolveOptions options;
  const Solution chain =
      solve_truncated(with_sparse_solver(chains_of(visits, part, {}), options), options);
  // Takagi, "Analysis of Polling Systems".
  const double variance = 3 * 0.25 * 0.25;
  check_bounded(chain.rewards.at(1),
                variance / 0.5 + (0.4 + 0.25 * 2.2 + 0.2 * variance) / (2 * (0.8 - 0.05)));
}

TEST_CASE("a batch that fills a fast queue at once counts in full at the slow one behind it") {
  Network network = queues_with({100, 1});
  add_flow(network, GeArrivals{0.001, 3}, Exponential{1}, {0, 1});
  const double tolerance = GENERATE(1e-4, 1e-6);
  // The reference is from a separate program, on a long truncation.
  check_bounded(bounded_in(exact_measures(network, {.tolerance = tolerance}), "wait_mean", "q1"),
                0.9920518515, tolerance);
}

TEST_CASE("a delay's variance is exact for M/G/1 and for M/M/1 queues without overtaking") {
  Network network = queues_with({2, 4, 3, 2});
  add_flow(network, Poisson{1}, Exponential{1}, {0, 1, 2});
  add_flow(network, Poisson{0.5}, Exponential{1}, {1});
  add_flow(network, Poisson{0.5}, SizeTable{{1, 3}, {0.5, 0.5}}, {3});
  const MethodResult in_a_row = exact_measures(network, {});
  check_bounded(bounded_in(in_a_row, "delay_variance", "f0"), 1 + 1 / 6.25L + 1 / 4.0L);
  check_bounded(bounded_in(in_a_row, "delay_mean", "f2"), 1.625);
  check_bounded(bounded_in(in_a_row, "delay_variance", "f2"), 0.625L * 0.625L + 1.75L / 3 + 0.25L);

  add_flow(network, Poisson{0.5}, Exponential{1}, {0, 2});
  const MethodResult with_bypass = exact_measures(network, {});
  CHECK_FALSE(has_variance(with_bypass, "f0"));
  CHECK(has_variance(with_bypass, "f1"));
}

TEST_CASE("the parts of a network that have no exact solution say why") {
  Network network = queues_with({2, 2});
  add_flow(network, Poisson{1}, Exponential{1}, {0, 1});
  std::string reason;
  double first_wait = 0.5;
  SECTION("kept lengths") {
    network.keeps_lengths = true;
    reason = "keep their lengths";
  }
  SECTION("fixed lengths") {
    network.flows[0].length = Deterministic{1};
    first_wait = 0.25;
    reason = "fixed lengths";
  }
  SECTION("a chain that is too large") {
    network.flows[0].length = Erlang{1, 2};
    network.stations[1].bit_rate = 1 + 1e-9;
    first_wait = 0.375;
    reason = "would need";
  }
  const MethodResult exact = exact_measures(network, {});
  check_bounded(bounded_in(exact, "utilization", "q0"), 0.5);
  check_bounded(bounded_in(exact, "wait_mean", "q0"), first_wait);
  check_left_to_simulation(row_in(exact, "wait_mean", "q1"), reason);
  check_left_to_simulation(row_in(exact, "delay_mean", "f0"), reason);
  CHECK_FALSE(has_variance(exact, "f0"));
}

TEST_CASE("bursty flows with one route have a wait at each queue, though none of their own") {
  Network network = queues_with({1, 1.5});
  add_flow(network, H2Arrivals{0.25, 2}, Exponential{1}, {0, 1});
  add_flow(network, Ipp{0.5, 1, 1}, Exponential{1}, {0, 1});
  const MethodResult exact = exact_measures(network, {});
  CHECK(bounded_in(exact, "wait_mean", "q1").meets(1e-6));
  check_left_to_simulation(row_in(exact, "delay_mean", "f0"), "would need");
}

}  // namespace
}  // namespace sojourn::test
