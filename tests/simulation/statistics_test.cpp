// The statistics on systems whose answers and faults are known by construction.
#include <cmath>

#include "simulation/statistics/search.hpp"
#include "tests/simulation/coverage.hpp"

namespace sojourn::test {
namespace {

using namespace simulation;

/// Tallies `step(state, random)` once in each unit of time.
template <class Step>
System system_of(double first_state, Step step) {
  const auto start = [=](StreamKey key) -> Run {
    return [=, state = first_state, random = Random(key)](std::uint64_t events,
                                                          std::span<double> tallies) mutable {
      tallies[elapsed] += static_cast<double>(events);
      for (; events > 0; --events) tallies[1] += step(state, random);
    };
  };
  return {.tallies = 2, .start = start, .event_cost = 10};
}

System coin(double probability) {
  return system_of(0,
                   [=](double&, Random& random) { return random.uniform() < probability ? 1 : 0; });
}

MethodResult run_one(std::unique_ptr<Experiment> experiment, const SimulationOptions& simulation,
                     const SolveOptions& options = {}) {
  Design design;
  design.experiments.push_back(std::move(experiment));
  return run_experiments(std::move(design), simulation, options);
}

MethodResult mean_of(System system, const SimulationOptions& simulation,
                     const SolveOptions& options = {}) {
  return run_one(
      observe(std::move(system), {{"mean", "x", ratio(1, elapsed)}}, StreamKey(simulation.seed)),
      simulation, options);
}

Estimate row_of(const MethodResult& result) { return result.estimates.at(0); }

TEST_CASE("a start far from the long run is left out", "[slow]") {
  // Its mean is 1 and its deviation 0.07. It starts 1,400 deviations off, and forgets in 100 steps.
  const System system = system_of(
      100, [](double& x, Random& random) { return x += (random.exponential() - x) / 100; });
  check_coverage({{"mean x", 1}}, 200,
                 [&](std::uint64_t seed) { return mean_of(system, {.seed = seed}); });
}

TEST_CASE("the first interval on rare bursts of uneven size is honest", "[slow]") {
  const System system = system_of(0, [](double&, Random& random) {
    return random.uniform() < 2e-4 ? random.exponential() : 0;
  });
  check_coverage({{"mean x", 2e-4}}, 400, [&](std::uint64_t seed) {
    return mean_of(system, {.precision = 0.9, .seed = seed});
  });
}

TEST_CASE("an event that is never or hardly seen gets no interval") {
  const auto [probability, note] =
      GENERATE(table<double, std::string>({{1e-12, "never seen"}, {1e-5, "hardly seen"}}));
  const Estimate row = row_of(mean_of(coin(probability), {.budget = 1e7}));
  CHECK((!row.value && !row.bound && !row.missed_limit));
  CHECK_THAT(row.note, says(note));
}

TEST_CASE("runs that have not settled miss a limit") {
  System slow = coin(0.5);
  slow.slowest_time = 1e5;
  const System drifting =
      system_of(0, [](double& x, Random& random) { return x += random.uniform() - 0.49; });
  const System stuck = system_of(0, [](double& x, Random& random) {
    if (x == 0) x = 100 + random.uniform();
    return x + random.uniform();
  });
  for (const System& system : {slow, drifting, stuck}) {
    const Estimate row = row_of(mean_of(system, {.budget = 1e7}));
    CHECK((!row.value && row.missed_limit));
    CHECK_THAT(row.note, says("not settled"));
  }
}

TEST_CASE("runs that have not settled say how many events they need") {
  System slow = coin(0.5);
  slow.slowest_time = 1e4;
  const System sluggish = system_of(
      1, [](double& x, Random& random) { return x += (random.exponential() - x) / 2000; });
  for (const System& system : {slow, sluggish}) {
    const std::string note = row_of(mean_of(system, {.budget = 1e7})).note;
    const std::string before = "it needs at least about ";
    REQUIRE_THAT(note, says(before) && says("--precision 0.01 and --time-limit "));
    const double needed = std::stod(note.substr(note.find(before) + before.size()));
    const MethodResult longer = mean_of(system, {.precision = 0.01});
    CHECK(row_of(longer).value);
    CHECK_THAT(static_cast<double>(longer.solves.at(0).summary.iterations), WithinRel(needed, 0.5));
  }
}

TEST_CASE("the budget ends a run unless a precision is asked") {
  const MethodResult capped = mean_of(coin(0.03), {.budget = 2e6});
  CHECK(capped.solves.at(0).summary.iterations <= 200'000);
  CHECK_FALSE(row_of(capped).missed_limit);
  CHECK(row_of(capped).bound.value().size > 0.01 * 0.03);

  const Estimate asked = row_of(mean_of(coin(0.03), {.precision = 0.01, .budget = 2e6}));
  CHECK((!asked.missed_limit && asked.note.empty()));
  CHECK(asked.bound.value().size <= 0.01 * asked.value.value());

  for (const double probability : {0.03, 1e-12}) {
    const Estimate hopeless =
        row_of(mean_of(coin(probability), {.precision = 1e-6, .budget = 2e6}));
    CHECK(hopeless.missed_limit);
    CHECK_THAT(hopeless.note, says("too long to reach"));
  }
}

TEST_CASE("the limits on time and memory hold") {
  const MethodResult late = mean_of(coin(0.5), {}, {{.deadline = Clock::now()}});
  CHECK(row_of(late).missed_limit);
  CHECK(late.solves.at(0).summary.outcome == Outcome::out_of_time);
  System costly = coin(0.5);
  costly.event_cost = 1e12;
  CHECK_THAT(row_of(mean_of(costly, {.precision = 0.1})).note, says("would take too long"));
  const Estimate large = row_of(mean_of(coin(0.5), {}, {{.max_memory = 1000}}));
  CHECK(large.missed_limit);
  CHECK_THAT(large.note, says("memory"));
}

/// The x that an exponential variate of mean 1 exceeds with the probability `target`.
MethodResult quantile(double target, double near, const SimulationOptions& simulation) {
  const auto system = [](const Grid& grid) {
    const auto start = [=](StreamKey key) -> Run {
      return [=, random = Random(key)](std::uint64_t events, std::span<double> tallies) mutable {
        tallies[elapsed] += static_cast<double>(events);
        for (; events > 0; --events) {
          const double x = random.exponential();
          for (std::size_t k = 0; k < grid_points && x > grid[k]; ++k) ++tallies[1 + k];
        }
      };
    };
    return System{.tallies = 1 + grid_points, .start = start, .event_cost = 10};
  };
  const GridStatistic probability = [](const Totals& t, std::size_t k) {
    return t[1 + k] / t[elapsed];
  };
  return run_one(search_root({"quantile", "x", system, probability, probability, target, false, 0,
                              near, 10 * near},
                             StreamKey(simulation.seed)),
                 simulation);
}

TEST_CASE("a root is found from a grid that is far off") {
  const Estimate row = row_of(quantile(0.1, GENERATE(1e-5, 1.0, 300.0), {}));
  CHECK(miss_of(row, {{"quantile x", std::log(10)}}) < 2);
  CHECK(row.bound.value().size < 0.01 * row.value.value());
}

TEST_CASE("a root whose target is too rare is not guessed") {
  const Estimate row = row_of(quantile(1e-12, 1, {.budget = 2e7}));
  CHECK((!row.value && !row.missed_limit));
  CHECK_THAT(row.note, says("too rare"));
}

}  // namespace
}  // namespace sojourn::test
