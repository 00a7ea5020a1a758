// The four ways to a polling system's waits share no formula, so each checks the others.
#include "engine/analysis/stationary/steady_state.hpp"
#include "engine/chain/state_space.hpp"
#include "engine/core/vector_width.hpp"
#include "generators/polling/closed_forms.hpp"
#include "generators/polling/embedded/elapse.hpp"
#include "generators/polling/exact.hpp"
#include "generators/polling/methods.hpp"
#include "generators/priority/exact.hpp"
#include "generators/workload/waits.hpp"
#include "models/polling/moments.hpp"
#include "tests/support/check_bounded.hpp"
#include "tests/support/polling_systems.hpp"
#include "tests/support/rows.hpp"

namespace sojourn::test {
namespace {

using polling::Discipline;
using polling::System;
using Waits = std::vector<BoundedValue>;

Waits embedded_waits(const System& system, const SolveOptions& options = {}) {
  const Solution reached = solve_truncated(embedded_chains(system, options), options);
  return reached.rewards;
}

Waits stored_waits(const System& system, const SolveOptions& options = {}) {
  const Solution reached =
      solve_truncated(with_sparse_solver(phase_type_chains(system), options), options);
  return reached.rewards;
}

void check_agreement(const Waits& waits, const Waits& others) {
  REQUIRE_FALSE(waits.empty());
  REQUIRE(waits.size() == others.size());
  for (std::size_t q = 0; q < waits.size(); ++q) {
    CAPTURE(q, waits[q].value, waits[q].error_bound, others[q].value, others[q].error_bound);
    CHECK(waits[q].meets(1e-6));
    CHECK(others[q].meets(1e-6));
    CHECK(std::abs(waits[q].value - others[q].value) <=
          waits[q].error_bound + others[q].error_bound);
  }
}

void check_against_conservation(const System& system, const Waits& waits) {
  const polling::ConservationLaw conservation(moments_of(system));
  BoundedValue sum{0, 1e-13 * conservation.total};
  for (std::size_t q = 0; q < waits.size(); ++q) {
    sum.value += conservation.weights[q] * waits[q].value;
    sum.error_bound += conservation.weights[q] * waits[q].error_bound;
  }
  check_bounded(sum, conservation.total);
}

TEST_CASE("two like queues wait 2.875, by the conservation law and by both chains") {
  const polling::Queue queue{"q", traffic::Poisson{0.2}, traffic::Exponential{1},
                             traffic::Exponential{0.5}};
  const System system{Discipline::one_limited, {queue, queue}};
  check_bounded(bounded_in(exact_measures(system, {}), "wait_mean"), 2.875, 1e-12);
  check_bounded(embedded_waits(system).front(), 2.875);
  check_bounded(stored_waits(system).back(), 2.875);
}

TEST_CASE("polling waits obey the conservation law") {
  const std::uint64_t seed = GENERATE(range(0, 9));
  CAPTURE(seed);
  // At this load no queue's wait is itself taken from the conservation law.
  const System system = random_polling(seed, 2 + seed % 2, 0.12, {true, true});
  check_against_conservation(system, embedded_waits(system));
}

TEST_CASE("the moment equations obey the conservation law for 50 queues at any load") {
  const std::uint64_t seed = GENERATE(1, 2);
  System system = random_polling(seed, 50, 0.5, {true, true});
  const double factor = GENERATE(1e-6, 0.5, 0.9999) / system.load();
  for (polling::Queue& queue : system.queues) queue.arrivals = sped_up(queue.arrivals, factor);
  check_against_conservation(system, waits_by_moments(system, {}));
}

TEST_CASE("the moment equations agree with the embedded chain, for batches too") {
  const std::uint64_t seed = GENERATE(1, 2, 4, 5);
  CAPTURE(seed);
  System system = random_polling(seed, 2, 0.3, {true, true});
  system.queues[seed / 4].arrivals = traffic::GeArrivals{system.queues[seed / 4].rate(), 1.5};
  check_agreement(waits_by_moments(system, {}), embedded_waits(system));
}

TEST_CASE("two phases that lead to each other cost the embedded chain two passes") {
  const double back = GENERATE(1e-9, 0.5, 2.999);
  const traffic::Ph looping{{0.5, 0.3}, {{-GENERATE(2.0, 3.0, 40.0), 2}, {back, -3}}};
  CHECK(polling::phase_schedule(polling::unlooped_phases_of(looping).value()).size() == 2);
  const double mean = traffic::mean_of(looping);
  const System system{Discipline::gated,
                      {{"a", traffic::Poisson{0.1 / mean}, looping, traffic::Deterministic{mean}},
                       {"b", traffic::Poisson{0.05 / mean}, traffic::Exponential{mean}, looping}}};
  check_agreement(waits_by_moments(system, {}), embedded_waits(system));
}

TEST_CASE("the embedded and the continuous-time polling chain agree for any arrivals", "[slow]") {
  const std::uint64_t seed = GENERATE(range(0, 12));
  CAPTURE(seed);
  const System system = random_polling(seed, 2, 0.3, {});
  check_agreement(embedded_waits(system), stored_waits(system));
}

TEST_CASE("a wait that is left to the conservation law is that of the whole chain", "[slow]") {
  const System system{Discipline::one_limited,
                      {{"light", traffic::Poisson{GENERATE(0.1, 0.3)}, traffic::Erlang{0.5, 2},
                        traffic::Exponential{0.01}},
                       {"busy", traffic::Poisson{0.6}, traffic::H2{1, GENERATE(1.0, 3.0)},
                        traffic::Exponential{0.1}}}};
  const SolveOptions options;
  const Solution reached = solve_truncated(embedded_chains(system, options), options);
  CHECK_THAT(reached.summary.choice, says("'busy' is from the conservation law"));
  const Waits whole = stored_waits(system, {.tolerance = 1e-7});
  check_agreement(reached.rewards, whole);
  check_against_conservation(system, whole);
}

TEST_CASE("only the sum of the deterministic switch-overs matters") {
  System system = random_polling(0, 3, 0.4, {true, false});
  for (polling::Queue& queue : system.queues) queue.switchover = traffic::Deterministic{0.1};
  const Waits even = embedded_waits(system);
  system.queues[0].switchover = traffic::Deterministic{0};
  system.queues[2].switchover = traffic::Deterministic{0.2};
  check_agreement(even, embedded_waits(system));
}

TEST_CASE("the cycle gives the same digits at every vector width") {
  const System system = random_polling(GENERATE(0, 3), 2, 0.4, {false, true});
  const double widest = embedded_waits(system).front().value;
  for (const std::size_t width : supported_vector_widths()) {
    set_vector_width(width);
    CHECK(embedded_waits(system).front().value == widest);
  }
}

TEST_CASE("a rare queue beside a busy one gets its wait to the tolerance") {
  System system = random_polling(0, 2, 0.5, {true, false});
  system.queues[1].arrivals = traffic::Poisson{1e-6};
  check_agreement(embedded_waits(system), stored_waits(system));
}

System lone_queue(const traffic::Arrivals& arrivals, double switchover) {
  return {Discipline::one_limited,
          {{"q", arrivals, traffic::Deterministic{1}, traffic::Deterministic{switchover}}}};
}

/// That queue is MAP/D/1 with the switch-over as part of each service, and half of one before it.
BoundedValue uncut_wait(const traffic::Arrivals& arrivals, double switchover) {
  workload::Server server;
  server.inputs.push_back({arrivals, {{1, traffic::Deterministic{1 + switchover}}}});
  SolveSummary summary;
  Waits waits;
  workload::solve_waits(server, {.tolerance = 1e-9}, summary, waits);
  waits.at(0).value += switchover / 2;
  return waits[0];
}

TEST_CASE("the truncation levels allow for bursts that are very rare and long") {
  using traffic::Mmpp2;
  const Mmpp2 arrivals =
      GENERATE(Mmpp2{{0.1, 0.7}, {1e-7, 0.3}}, Mmpp2{{0.1, 2}, {1e-9, 0.3}},
               Mmpp2{{0.1, 0.6}, {1e-9, 0.03}}, Mmpp2{{0.1, 0.9}, {1e-12, 0.03}});
  check_agreement(embedded_waits(lone_queue(arrivals, 0.1)), {uncut_wait(arrivals, 0.1)});
}

TEST_CASE("the truncation levels allow for services that are very rare and long") {
  System system = lone_queue(traffic::Poisson{0.1}, 0.1);
  system.queues[0].service = traffic::Ph{{1 - 1e-11, 1e-11}, {{-1, 0}, {0, -0.002}}};
  check_against_conservation(system, embedded_waits(system));
}

TEST_CASE("the cycle's solver has patience with a backlog of thousands", "[slow]") {
  const traffic::Deterministic switchover{0.01175};
  const System system{Discipline::one_limited,
                      {{"rare", traffic::Poisson{7.68e-8}, traffic::Deterministic{840}, switchover},
                       {"busy", traffic::Poisson{0.6512}, traffic::H2{0.876, 8.97}, switchover}}};
  const Waits waits = embedded_waits(system, {.tolerance = GENERATE(1e-2, 1e-4)});
  for (const BoundedValue& wait : waits) CHECK(wait.meets(1e-2));
  const polling::ConservationLaw conservation(moments_of(system));
  check_bounded(
      waits[1],
      (conservation.total - conservation.weights[0] * waits[0].value) / conservation.weights[1],
      1e-2);
}

TEST_CASE("a bound covers the rounding of arrival phases over countless empty cycles") {
  const double switchover = GENERATE(1e-7, 1e-9, 1e-13);
  const traffic::Mmpp2 arrivals{{0.1, 0.6}, {1e-3, 0.01}};
  SolveSummary summary;
  const BoundedValue wait = exact_waits(lone_queue(arrivals, switchover), {}, summary)[0];
  const BoundedValue uncut = uncut_wait(arrivals, switchover);
  CAPTURE(switchover, wait.value, wait.error_bound, uncut.value);
  REQUIRE(uncut.meets(1e-8));
  if (wait.is_known() || switchover == 1e-7) {
    CHECK(std::abs(wait.value - uncut.value) <= wait.error_bound + uncut.error_bound);
  } else {
    CHECK_FALSE(summary.solved());
  }
}

TEST_CASE("an exported polling chain has the waits as its rewards") {
  const System system = random_polling(GENERATE(0, 1, 2), 2, 0.1, {});
  const Solution distribution =
      solve_steady_state(describe_system(system, {}), {.tolerance = 1e-8});
  const Waits waits = embedded_waits(system, {.tolerance = 1e-7});
  for (std::size_t q = 0; q < waits.size(); ++q) {
    CHECK_THAT(distribution.rewards[q].value, WithinRel(waits[q].value, 1e-6));
  }
}

TEST_CASE("fifty unlike queues under 1-limited service are refused, but for the cycle") {
  const MethodResult result = exact_measures(random_polling(0, 50, 0.5, {true, true}), {});
  const Estimate wait = row_in(result, "wait_mean");
  CHECK_FALSE(wait.value);
  CHECK(wait.missed_limit);
  CHECK_THAT(wait.note, says("states"));
  CHECK(bounded_in(result, "cycle_mean").meets(1e-12));
}

TEST_CASE("the closed forms allow for the digits that a looping service loses as it is typed") {
  // As typed, its 1e7 rounds of two stages have the mean 2e7 and the second moment 8e14 - 2e7.
  const traffic::Ph looping{{1, 0}, {{-1, 1}, {0.9999999, -1}}};
  const double in_the_queue = 2.5e-8 * (8e14 - 2e7);
  const System system{Discipline::exhaustive,
                      {{"q", traffic::Poisson{2.5e-8}, looping, traffic::Deterministic{2}}}};
  check_bounded(bounded_in(exact_measures(system, {}), "wait_mean"), in_the_queue + 1);
  check_bounded(waits_by_moments(system, {}).at(0), in_the_queue + 1);
  const priority::Port port{{{"q", traffic::Poisson{2.5e-8}, looping}}};
  check_bounded(bounded_in(exact_measures(port, {}), "wait_mean"), in_the_queue);
}

TEST_CASE("waits that break the conservation law are refused") {
  const polling::Queue queue{"q", traffic::Poisson{0.2}, traffic::Exponential{1},
                             traffic::Exponential{0.5}};
  const System system{Discipline::one_limited, {queue, queue}};
  const auto check = [&](const Waits& waits) { polling::check_conservation(system, waits); };
  CHECK_NOTHROW(check({{2.875, 0}, {2.874, 0.002}}));
  CHECK_NOTHROW(check({{1, 0}, {}}));
  CHECK_THROWS_WITH(check({{2.875, 0}, {2.874, 0.0005}}), says("pseudo-conservation law"));
  CHECK_THROWS_AS(check({{2.875, 0}, {2.876, 0.0005}}), LimitError);
  CHECK_THROWS_AS(check({{6, 0.1}, {}}), LimitError);
}

}  // namespace
}  // namespace sojourn::test
