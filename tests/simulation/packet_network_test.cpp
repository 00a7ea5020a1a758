#include "simulation/simulators.hpp"
#include "tests/simulation/coverage.hpp"
#include "tests/support/packet_networks.hpp"
#include "tests/support/rows.hpp"

namespace sojourn::packet_network {
namespace {

using namespace test;
using namespace traffic;

SimulationOptions wanting(const Truths& truths, double precision, std::uint64_t seed = 1) {
  return {.precision = precision, .seed = seed, .wanted = [&](const auto& measure, const auto& of) {
            return truths.contains(measure + " " + of);
          }};
}

/// Two half-widths are four standard errors.
void check_simulated(const Network& network, const Truths& truths, double precision) {
  check_parameters(network);
  const MethodResult result = simulate(network, wanting(truths, precision), {});
  REQUIRE(result.estimates.size() == truths.size());
  for (const Estimate& row : result.estimates) {
    CAPTURE(row.measure, row.of, row.note, row.value.value_or(-1));
    CHECK(miss_of(row, truths) < 2);
  }
}

TEST_CASE("a packet network's intervals cover the delay in M/M/1 queues in a row", "[slow]") {
  Network network = queues_with({2, 3});
  add_flow(network, Poisson{1}, Exponential{1}, {0, 1});
  const Truths truths{{"utilization q0", 0.5},
                      {"wait_mean q1", 1.0 / 6},
                      {"delay_mean f0", 1.5},
                      {"delay_variance f0", 1.25}};
  check_coverage(truths, 50, [&](std::uint64_t seed) {
    return simulate(network, wanting(truths, 0.2, seed), {});
  });
}

TEST_CASE("simulated routes may return to a queue") {
  Network network = queues_with({2, 2, 1});
  add_flow(network, Poisson{0.4}, Exponential{1}, {0, 1, 0});
  add_flow(network, Poisson{0.2}, Exponential{1}, {1, 1, 0});
  // Kelly's product form, with the loads 0.5 and 0.4.
  check_simulated(network,
                  {{"wait_mean q0", 0.5},
                   {"wait_mean q1", 1.0 / 3},
                   {"delay_mean f1", 2 * 5.0 / 6 + 1},
                   {"utilization q2", 0}},
                  0.02);
}

TEST_CASE("a kept length is the same at every hop, however light the load") {
  Network network = queues_with({1, 2});
  network.keeps_lengths = GENERATE(true, false);
  add_flow(network, Poisson{1e-18}, SizeTable{{1, 6}, {0.8, 0.2}}, {0, 1});
  check_simulated(
      network, {{"delay_mean f0", 3}, {"delay_variance f0", network.keeps_lengths ? 9 : 5}}, 0.01);
}

TEST_CASE("a flow that is never seen to wait still gets its mean delay") {
  Network network = queues_with({100});
  add_flow(network, ErlangArrivals{1, 10}, Deterministic{1}, {0});
  check_simulated(network, {{"delay_mean f0", 0.01}}, 0.01);
}

TEST_CASE("a batch waits for itself") {
  Network network = queues_with({1});
  add_flow(network, GeArrivals{1e-18, 5}, Deterministic{1}, {0});
  // A packet has (scv - 1) / 2 of its batch ahead of it.
  check_simulated(network, {{"wait_mean q0", 2}}, 0.02);
}

TEST_CASE("packets of one size wait only where a link is the slowest so far") {
  Network network = queues_with({3, 7, 3, 2});
  add_flow(network, Poisson{1}, Deterministic{1}, {0, 1, 2, 3});
  // Friedman: the waits add up to that of the slowest link alone.
  check_simulated(network,
                  {{"wait_mean q0", 1.0 / 12},
                   {"wait_mean q1", 0},
                   {"wait_mean q2", 0},
                   {"wait_mean q3", 0.25 - 1.0 / 12}},
                  0.02);
}

TEST_CASE("a symmetric switch waits as the conservation law says", "[slow]") {
  const auto [switchover, rate] = GENERATE(table<Duration, double>({{Exponential{0.2}, 0.15},
                                                                    {Deterministic{0.3}, 0.1},
                                                                    {Ge{0.1, 4}, 0.1},
                                                                    {Erlang{1e-7, 3}, 0.1},
                                                                    {H2{1, 3}, 1e-5}}));
  // M/M/1 inputs pass on Poisson streams. The fourth input is unused, but takes its switch-over.
  Network network = queues_with({2, 2, 2, 2});
  network.add_switch("bus", 1, {0, 1, 2, 3}, switchover);
  for (std::size_t j = 0; j < 3; ++j) add_flow(network, Poisson{rate}, Exponential{1}, {j, 4 + j});
  const double load = 3 * rate;
  const double s = 4 * mean_of(switchover);
  const double rest = s * (1 + scv_of(switchover) / 4) / 2;
  const double wait = (load + rest * (1 - load) + s * (load + rate) / 2) / (1 - load - rate * s);
  const MethodResult result = simulate(
      network,
      wanting({{"wait_mean bus/q0", 0}, {"wait_mean bus/q1", 0}, {"wait_mean bus/q2", 0}}, 0.02),
      {});
  // The unused buffer makes the three differ a little, and the conservation law holds for their
  // mean.
  double mean = 0;
  double half_width = 0;
  for (const Estimate& row : result.estimates) {
    mean += row.value.value() / 3;
    half_width += row.bound.value().size / 3;
  }
  CAPTURE(s, rate);
  CHECK_THAT(mean, WithinAbs(wait, 2 * half_width));
}

TEST_CASE("a rare giant packet keeps the runs from settling before it has been seen") {
  Network network = queues_with({1});
  add_flow(network, Poisson{0.1}, SizeTable{{1, 1e6}, {1 - 1e-9, 1e-9}}, {0});
  const Estimate row = row_in(simulate(network, {.budget = 2e7}, {}), "wait_mean");
  CHECK(row.missed_limit);
  CHECK_THAT(row.note, says("not settled"));
}

}  // namespace
}  // namespace sojourn::packet_network
