// The polling simulator against the pseudo-conservation law and the exact method.
#include "generators/polling/exact.hpp"
#include "simulation/sampling/round_sampler.hpp"
#include "simulation/simulators.hpp"
#include "tests/simulation/coverage.hpp"
#include "tests/support/polling_systems.hpp"

namespace sojourn::test {
namespace {

using namespace traffic;
using polling::Discipline;

polling::System symmetric(Discipline discipline, std::size_t queues, double load,
                          const Duration& service, const Duration& switchover) {
  polling::System system{discipline};
  const Poisson arrivals{load / static_cast<double>(queues) / mean_of(service)};
  for (std::size_t i = 0; i < queues; ++i) {
    system.queues.push_back({"q" + std::to_string(i), arrivals, service, switchover});
  }
  return system;
}

/// Takagi, "Analysis of Polling Systems".
Truths symmetric_truths(const polling::System& system) {
  const polling::Queue& queue = system.queues.front();
  const auto n = static_cast<double>(system.queues.size());
  const double r = mean_of(queue.switchover);
  const double variance = scv_of(queue.switchover) * r * r;
  const double load = system.load();
  const double sign = system.discipline == Discipline::exhaustive ? -1 : 1;
  const double limited = system.discipline == Discipline::one_limited ? n * queue.rate() : 0;
  const double wait = variance / (2 * r) + (n * queue.rate() * moment_of(queue.service, 2) +
                                            r * (n + sign * load) + limited * variance) /
                                               (2 * (1 - load - limited * r));
  Truths truths{{"cycle_mean server", n * r / (1 - load)}};
  for (const polling::Queue& each : system.queues) {
    truths["wait_mean " + each.name] = wait;
    truths["number_mean " + each.name] = queue.rate() * wait + queue.load();
  }
  return truths;
}

void check_symmetric(const polling::System& system, double precision) {
  const Truths truths = symmetric_truths(system);
  const MethodResult result = simulate(system, {.precision = precision}, {});
  REQUIRE(result.estimates.size() == truths.size());
  for (const Estimate& row : result.estimates) {
    INFO(row.measure << " " << row.of << " " << row.note);
    CHECK_FALSE(row.missed_limit);
    CHECK(miss_of(row, truths) < 2);
  }
}

TEST_CASE("simulated symmetric polling systems obey the pseudo-conservation law", "[slow]") {
  const Discipline discipline =
      GENERATE(Discipline::one_limited, Discipline::exhaustive, Discipline::gated);
  check_symmetric(symmetric(discipline, 2, 0.4, Exponential{1}, Exponential{0.5}), 0.02);
  check_symmetric(symmetric(discipline, 1, 0.5, Ge{1, 2}, Deterministic{0.3}), 0.02);
  check_symmetric(symmetric(discipline, 50, 0.3, Deterministic{1}, Deterministic{0.01}), 0.1);
}

TEST_CASE("a server that mostly switches between empty queues is simulated", "[slow]") {
  // Here the wait is all switch-overs, so it shows where the skipped cycles leave the server.
  const Duration switchover =
      GENERATE(Duration{Deterministic{1}}, Duration{Erlang{1, 3}}, Duration{H2{1, 4}});
  check_symmetric(symmetric(Discipline::gated, 3, 1e-7, Exponential{1e-2}, switchover), 0.05);
  check_symmetric(symmetric(Discipline::one_limited, 2, 0.3, Exponential{1e20}, switchover), 0.1);
}

TEST_CASE("skipped rounds are as many, and vary as much, as rounds drawn one by one") {
  const Ph looping{{0.5, 0.3}, {{-2, 1}, {0.5, -1}}};
  const std::vector<Duration> round{looping, Deterministic{1}, Erlang{2, 2}, Exponential{1},
                                    looping};
  double mean = 0;
  double variance = 0;
  for (const Duration& duration : round) {
    mean += mean_of(duration);
    variance += scv_of(duration) * mean_of(duration) * mean_of(duration);
  }
  const simulation::RoundSampler sampler(round);
  simulation::Random random(simulation::StreamKey(1));
  constexpr int samples = 4000;
  constexpr double whole_gap = 1e6;
  double sum = 0;
  double squares = 0;
  for (int sample = 0; sample < samples; ++sample) {
    double gap = whole_gap;
    const double rounds = sampler.skip(gap, random);
    REQUIRE((gap > 0 && gap < 1000));
    const double deviation = (whole_gap - gap - rounds * mean) / std::sqrt(rounds * variance);
    sum += deviation;
    squares += deviation * deviation;
  }
  CHECK(std::abs(sum) < 4 * std::sqrt(samples));
  CHECK(std::abs(squares - samples) < 4 * std::sqrt(2 * samples));
}

TEST_CASE("intervals are honest for a polling system", "[slow]") {
  const polling::System system =
      symmetric(Discipline::one_limited, 2, 0.4, Exponential{1}, Exponential{0.5});
  REQUIRE_THAT(symmetric_truths(system).at("wait_mean q0"), WithinRel(2.875, 1e-12));
  check_coverage(symmetric_truths(system), 100, [&](std::uint64_t seed) {
    return simulate(system, {.precision = 0.1, .seed = seed}, {});
  });
}

TEST_CASE("random polling systems simulate to their exact waits", "[slow]") {
  const std::uint64_t seed = GENERATE(range(0, 12));
  CAPTURE(seed);
  const polling::System system = random_polling(seed, 2, 0.4, {false, true});
  const Truths truths = truths_in(exact_measures(system, {.tolerance = 1e-4}));
  for (const Estimate& row : simulate(system, {.precision = 0.01}, {}).estimates) {
    INFO(row.measure << " " << row.of);
    CHECK(miss_of(row, truths) < 2);
  }
}

}  // namespace
}  // namespace sojourn::test
