// The parts of the proved truncation bound, each against what it bounds.
#include "engine/analysis/truncation/time_in_core.hpp"
#include "generators/lyapunov/phase_equation.hpp"
#include "generators/lyapunov/residual_time.hpp"
#include "generators/polling/exact.hpp"
#include "generators/polling/methods.hpp"
#include "generators/priority/port_chain.hpp"
#include "tests/support/check_bounded.hpp"
#include "tests/support/polling_systems.hpp"
#include "tests/support/rows.hpp"

namespace sojourn::test {
namespace {

using polling::Discipline;
using polling::System;
using traffic::Exponential;

Solution solve_family(const TruncatedModel& family, double tolerance) {
  const SolveOptions options{.tolerance = tolerance};
  const Solution reached = solve_truncated(with_sparse_solver(family, options), options);
  return reached;
}

/// The mean of Σ c N over b. It is at most 1 if V has the drift that is claimed.
double share_of_the_constant(const TruncatedModel& family) {
  const Solution reached = solve_family(family, 1e-3);
  const RefusalBound bound = family.refusals(reached.truncation_levels, {}).front();
  REQUIRE(bound.kind == BoundKind::proved);
  double share = 0;
  for (std::size_t q = 0; q < reached.truncation_levels.size(); ++q) {
    REQUIRE(reached.rewards[q].meets(1e-3));
    share += reached.rewards[q].value / bound.measure_weights[q] * bound.time_weight;
  }
  return share;
}

TEST_CASE("an on-off source promises what it sends beyond its mean until it has forgotten") {
  const GainBound packets = PhaseEquation(traffic::Ipp{40, 60, 20}).promised_packets();
  CHECK_THAT(packets.rate, WithinRel(30, 1e-12));
  CHECK(packets.rate >= 30);
  CHECK_THAT(packets.offsets[0], WithinRel(40 / (1.0 / 60 + 1.0 / 20), 1e-12));
  CHECK(packets.offsets[1] == 0);
}

TEST_CASE("a duration that loops has a long residual time in its short phases") {
  const ResidualTimes times(
      traffic::phase_type_of(traffic::Ph{{1, 0}, {{-1, 1}, {0.75, -1}}}).value());
  CHECK_THAT(times.from_phase[0].mean, WithinRel(8, 1e-12));
  CHECK_THAT(times.from_phase[1].mean, WithinRel(7, 1e-12));
  CHECK_THAT(times.whole.square, WithinRel(120, 1e-12));
  CHECK(times.whole.square - times.whole.mean * times.whole.mean >= 56);
}

TEST_CASE("the time in a core is bounded from above, even if the region ends with it") {
  // An M/M/1 queue at the load 1/2, which starts empty and has 3 packets at most in its core.
  using State = EventModel::State;
  const std::uint32_t outside = GENERATE(4, 60);
  const CoreRegion region{
      .chain = {.variables = {{"packets", outside}},
                .events = {{.writes = {0},
                            .update =
                                [](const State& state, const EventModel::Move& move) {
                                  move({state[0] + 1}, 1);
                                  if (state[0] > 0) move({state[0] - 1}, 2);
                                }}},
                .start = {0}},
      .contains = [=](const State& state) { return state[0] < outside; },
      .is_in_core = [](const State& state) { return state[0] <= 3; },
      .most_in_core = {3}};
  // The busiest state is 1. From 3 the core takes 1/2 + 3/4 on the way there, and from 0 it
  // takes 1.
  const double time = time_in_core(region, {});
  CHECK(time >= 1.25);
  CHECK(time < 1.3);
}

TEST_CASE("the quadratic Lyapunov function bounds the mean counts of any polling system",
          "[slow]") {
  const std::uint64_t seed = GENERATE(range(0, 18));
  CAPTURE(seed);
  CHECK(share_of_the_constant(phase_type_chains(random_polling(seed, 2, 0.6, {}))) <= 1);
}

TEST_CASE("for Poisson input the quadratic Lyapunov function is the conservation law") {
  const priority::Port port{{{"a", traffic::Poisson{0.3}, traffic::H2{1, 3}},
                             {"b", traffic::Poisson{0.2}, traffic::Erlang{2, 2}}}};
  // It leaves out only the work of the packet in service, (1 - ρ) Σ λ E[S²] / 2.
  CHECK_THAT(share_of_the_constant(chains_of(port)), WithinRel(0.7, 1e-3));
}

TEST_CASE("the bound is proved when a cycle's switch-overs outlast many arrivals") {
  const auto discipline =
      GENERATE(Discipline::one_limited, Discipline::exhaustive, Discipline::gated);
  const double switchover = discipline == Discipline::one_limited ? 1 : 6;
  const polling::Queue queue{"q", traffic::Poisson{0.2}, Exponential{1},
                             traffic::Erlang{switchover, 2}};
  const System system{discipline, {queue, queue}};
  const BoundedValue wait = solve_family(phase_type_chains(system), 1e-3).rewards[0];
  CHECK(wait.kind == BoundKind::proved);
  check_bounded(wait, value_in(exact_measures(system, {}), "wait_mean"), 1e-3);
}

TEST_CASE(
    "a long service that is too rare to matter gets the estimate, at short truncation levels") {
  const traffic::Ph service{{1 - 1e-15, 1e-15}, {{-1, 0}, {0, -2e-5}}};
  const priority::Port port{
      {{"a", traffic::Poisson{0.1}, service}, {"b", traffic::Poisson{0.1}, Exponential{1}}}};
  const Solution reached = solve_family(chains_of(port), 1e-2);
  CHECK(reached.rewards[0].kind == BoundKind::estimated);
  CHECK(std::ranges::max(reached.truncation_levels) < 100);
  check_bounded(reached.rewards[0], (0.2 + 0.1 * 1e-15 * 25e8) / 0.9, 1e-2);
}

TEST_CASE("long bursts that the server keeps up with need no long truncation level") {
  const System system{Discipline::one_limited,
                      {{"a", traffic::Ipp{40, 60, 60}, Exponential{0.001}, Exponential{0.0001}}}};
  const Solution reached = solve_family(phase_type_chains(system), 1e-6);
  CHECK(reached.truncation_levels[0] <= 10);
  CHECK(reached.rewards[0].kind == BoundKind::proved);
  check_bounded(reached.rewards[0], 1.46442666657e-4);
}

}  // namespace
}  // namespace sojourn::test
