#include "engine/chain/state_space.hpp"
#include "generators/tandem/exact.hpp"
#include "generators/tandem/one_queue.hpp"
#include "generators/tandem/path_model.hpp"
#include "generators/tandem/truncated_path.hpp"
#include "tests/generators/precise_references.hpp"
#include "tests/support/check_bounded.hpp"
#include "tests/support/draws.hpp"
#include "tests/support/rows.hpp"
#include "tests/support/threads.hpp"

namespace sojourn::test {
namespace {

using tandem::exact_measures;
using tandem::Path;
using traffic::Arrivals;

const traffic::Mmpp2 bursts{{1, 6}, {0.5, 1.5}};

/// Sparse, but with a ring that joins all phases.
traffic::Map random_map(Draws& draws, double decades) {
  const std::size_t size = 2 + draws.below(3);
  traffic::Map map{traffic::zero_matrix(size), traffic::zero_matrix(size)};
  const auto rate = [&] { return draws.decades(-decades, decades); };
  map.d1[0][draws.below(2)] = rate();
  for (std::size_t i = 0; i < size; ++i) {
    for (traffic::Matrix* matrix : {&map.d0, &map.d1}) {
      if (draws.below(3) > 0) (*matrix)[i][draws.below(static_cast<StateIndex>(size))] = rate();
    }
    (draws.below(2) == 0 ? map.d0 : map.d1)[i][(i + 1) % size] = rate();
  }
  return map;
}

/// Any kind without batches, with rates up to that many decades from 1.
Arrivals random_arrivals(Draws& draws, double decades) {
  const auto rate = [&] { return draws.decades(-decades, decades); };
  switch (draws.below(6)) {
    case 0:
      return traffic::Mmpp2{{rate(), rate()}, {rate(), rate()}};
    case 1:
      return traffic::Ipp{rate(), rate(), rate()};
    case 2:
      return traffic::H2Arrivals{rate(), 1 + rate()};
    case 3:
      return traffic::ErlangArrivals{rate(), 2 + draws.below(4)};
    default:
      return random_map(draws, decades);
  }
}

void check_holds(const BoundedValue& found, long double truth) {
  CAPTURE(found.value, found.error_bound, truth);
  CHECK(std::abs(found.value - truth) <= found.error_bound);
}

void check_agree(const BoundedValue& found, const BoundedValue& other, double tolerance) {
  check_holds({found.value, found.error_bound + other.error_bound}, other.value);
  CHECK(found.meets(tolerance));
}

void check_random_queues(std::uint64_t seed, int trials) {
  Draws draws(seed);
  for (int trial = 0; trial < trials; ++trial) {
    const double odds = draws.decades(-2, 5);
    Path path{.queues = 1, .arrivals = random_arrivals(draws, 3), .percentile = odds / (1 + odds)};
    const double rate = mean_rate_of(path.arrivals) * (1 + draws.decades(-5, 2));
    path.service_rate = rate;
    CAPTURE(trial, path.arrivals.index(), path.percentile, rate);
    const MethodResult result = exact_measures(path, {.tolerance = 1e-10});
    const BoundedValue time = bounded_in(result, "delay_percentile");
    const traffic::BatchMap map = batch_map_of(path.arrivals);
    const PreciseQueue precise = precise_queue(
        map, rate, path.percentile, {time.value - time.error_bound, time.value + time.error_bound});
    CHECK(precise.excesses[0] < 0);
    CHECK(precise.excesses[1] > 0);
    check_holds(bounded_in(result, "delay_mean"), precise.mean_delay);
    check_holds(bounded_in(result, "departure_scv"), precise.departure_scv);
    if (!renewal_gap_of(path.arrivals)) {
      check_holds(bounded_in(result, "arrival_rate"), precise.arrival_rate);
      check_holds(bounded_in(result, "arrival_scv"), precise.arrival_scv);
    }
    // A renewal process is no longer quite one once its rates are rounded.
    const BoundedValue lag1 = bounded_in(result, "arrival_lag1");
    check_holds({lag1.value, lag1.value == 0 ? 1e-15 : lag1.error_bound}, precise.arrival_lag1);

    path.service_rate.reset();
    path.delay_target = time.value * draws.decades(-1, 0);
    const MethodResult sized = exact_measures(path, {.tolerance = draws.decades(-10, -3)});
    const BoundedValue bandwidth = bounded_in(sized, "bandwidth");
    for (const double side : {-1, 1}) {
      const double end = bandwidth.value + side * bandwidth.error_bound;
      if (end <= precise.arrival_rate) continue;
      const PreciseQueue there = precise_queue(map, end, path.percentile, {*path.delay_target});
      CHECK(side * there.excesses[0] > 0);
      check_holds(bounded_in(sized, "departure_scv"), there.departure_scv);
    }
  }
}

TEST_CASE("one queue's bounds hold against 100 digits") { check_random_queues(1, 8); }

TEST_CASE("one queue's bounds hold for many random arrivals", "[slow]") {
  check_random_queues(2, 150);
}

TEST_CASE("batches into one queue have their closed form") {
  const Path path{1, traffic::GeArrivals{3, 7}, 0.99, 4.0};
  const MethodResult result = exact_measures(path, {});
  // Batches of mean 4 make an M/M/1 queue that is four times as slow.
  check_bounded(bounded_in(result, "delay_mean"), 4);
  check_bounded(bounded_in(result, "delay_percentile"), -4 * std::log(1 - 0.99L));
  check_bounded(bounded_in(result, "departure_scv"), 0.75 + 0.25 * 7);
  check_bounded(bounded_in(result, "arrival_scv"), 7);
}

TEST_CASE("Poisson arrivals, however they are written, meet an Erlang delay") {
  const Arrivals arrivals = GENERATE(Arrivals{traffic::Poisson{2}}, traffic::H2Arrivals{2, 1},
                                     traffic::Mmpp2{{2, 2}, {1, 9}}, traffic::GeArrivals{2, 1},
                                     traffic::ErlangArrivals{2, 1});
  // The probability that three stages of rate 1 take at most 4.
  const double level = 1 - 13 * std::exp(-4.0);
  const MethodResult result = exact_measures({3, arrivals, level, 2.5, 2.0}, {});
  check_bounded(bounded_in(result, "delay_mean"), 6);
  check_bounded(bounded_in(result, "delay_percentile"), 8);
  check_bounded(bounded_in(result, "bandwidth"), 4);
  check_bounded(bounded_in(result, "departure_scv", "q3"), 1);
  CHECK(value_in(result, "arrival_lag1") == 0);
  for (const Estimate& row : result.estimates) CHECK(row.bound->kind == BoundKind::proved);
}

tandem::Delays by_cut_chain(const Path& path, double tolerance) {
  const tandem::Input input(path.arrivals);
  tandem::PathExperience experience;
  SolveSummary summary;
  return solve_truncated_path({&input, path.queues, *path.service_rate, path.percentile},
                              {.tolerance = tolerance}, experience, summary);
}

void check_cut_chain(const Path& path, double tolerance, const MethodResult& truth) {
  const tandem::Delays delays = by_cut_chain(path, tolerance);
  check_agree(delays.mean, bounded_in(truth, "delay_mean"), tolerance);
  check_agree(delays.percentile, bounded_in(truth, "delay_percentile"), tolerance);
  CHECK(delays.percentile.kind == BoundKind::proved);
  for (std::size_t queue = 0; queue < path.queues; ++queue) {
    check_agree(delays.departure_scvs[queue],
                bounded_in(truth, "departure_scv", tandem::queue_name(queue)), tolerance);
  }
}

Path random_path(Draws& draws, std::uint32_t queues) {
  const double odds = draws.decades(-1, 3);
  Path path{queues, random_arrivals(draws, 0.4), odds / (1 + odds)};
  if (draws.below(5) == 0) path.arrivals = traffic::GeArrivals{1, 1 + draws.decades(-1, 0.3)};
  path.service_rate = mean_rate_of(path.arrivals) * queues * (1 + draws.decades(-0.5, 0.5));
  return path;
}

TEST_CASE("the truncated chain of one queue agrees with the matrix-geometric method") {
  Draws draws(3);
  for (int trial = 0; trial < 25; ++trial) {
    const Path path = random_path(draws, 1);
    CAPTURE(trial, path.arrivals.index());
    check_cut_chain(path, draws.decades(-9, -1), exact_measures(path, {}));
  }
}

TEST_CASE("the truncated chain of Poisson arrivals gives the Erlang delay") {
  const Path path{GENERATE(2U, 3U, 5U), traffic::Poisson{1}, 0.9, 6.0};
  check_cut_chain(path, GENERATE(0.1, 1e-4), exact_measures(path, {}));
}

TEST_CASE("a rough truncated's bounds cover what a fine one finds", "[slow]") {
  Draws draws(4);
  for (int trial = 0; trial < 20; ++trial) {
    const Path path = random_path(draws, 2 + draws.below(2));
    CAPTURE(trial, path.arrivals.index());
    check_cut_chain(path, draws.decades(-4, -1), exact_measures(path, {}));
  }
}

TEST_CASE("the bandwidth of two queues meets the target, at any tolerance", "[slow]") {
  const MethodResult given = exact_measures({2, bursts, 0.95, 7.0}, {.tolerance = 1e-10});
  const BoundedValue time = bounded_in(given, "delay_percentile");
  CHECK(time.meets(1e-10));
  const double tolerance = GENERATE(1e-2, 1e-6, 1e-9);
  const MethodResult sized =
      exact_measures({2, bursts, 0.95, std::nullopt, time.value}, {.tolerance = tolerance});
  const BoundedValue bandwidth = bounded_in(sized, "bandwidth");
  check_agree(bandwidth, {7, 7 * time.error_bound / time.value}, tolerance);
  CHECK(bandwidth.kind == BoundKind::proved);
  check_agree(bounded_in(sized, "departure_scv", "q2"), bounded_in(given, "departure_scv", "q2"),
              tolerance);
}

TEST_CASE("the departures' correlation fades as the queue fills, and is kept by a fast server") {
  const tandem::Input input(bursts);
  const traffic::Interarrival arrivals = traffic::interarrival_of(bursts);
  const traffic::Interarrival fast = solve_one_queue(input, 1e9, {}).departures;
  CHECK_THAT(fast.lag1, WithinRel(arrivals.lag1, 1e-7));
  CHECK_THAT(fast.moments[2], WithinRel(arrivals.moments[2], 1e-7));
  CHECK_THAT(solve_one_queue(input, input.rate + 1e-8, {}).departures.lag1, WithinAbs(0, 1e-7));
}

TEST_CASE("a path's states are all reached, and keep their numbers under a longer truncation") {
  const tandem::Input input(GENERATE(traffic::Arrivals(traffic::GeArrivals{1, 3}),
                                     traffic::Arrivals(traffic::ErlangArrivals{1, 3})));
  const tandem::PathModel path(input, 4, 2);
  EventModel searched = path.at(6);
  searched.fills_domain = false;
  const StateSpace space(searched, {});
  CHECK(space.states() == 210 * path.phases());
  const StateSpace longer(path.at(9), {});
  for (StateIndex number = 0; number < space.states(); ++number)
    REQUIRE(longer.number_of(space.state(number)) == number);
}

TEST_CASE("the tandem's digits do not depend on the threads", "[slow]") {
  const auto percentile = [] {
    return value_in(exact_measures({3, bursts, 0.95, 7.0}, {}), "delay_percentile");
  };
  CHECK(on_threads(1, percentile) == on_threads(3, percentile));
}

TEST_CASE("the first queues of a long path still get their exact departures") {
  const MethodResult whole = exact_measures({40, bursts, 0.95, 4.0}, {});
  const MethodResult start = exact_measures({2, bursts, 0.95, 4.0}, {});
  for (const char* queue : {"q1", "q2"}) {
    check_agree(bounded_in(whole, "departure_scv", queue),
                bounded_in(start, "departure_scv", queue), 1e-6);
    CHECK_FALSE(row_in(whole, "departure_scv", queue).missed_limit);
  }
  CHECK_THAT(row_in(whole, "departure_scv", "q9").note, says("the chain would need"));
}

TEST_CASE("a path beyond the limits says what it would need, and keeps its arrivals") {
  Path path{3, bursts, 0.95, 4.0, 5.0};
  SolveOptions options;
  std::string cause;
  SECTION("too many queues") {
    path.queues = GENERATE(10U, 300U);
    cause = "the chain would need";
  }
  SECTION("too long") {
    path = {2, bursts, 0.95, 2.28};
    cause = "--time-limit";
  }
  SECTION("too little memory") {
    options.max_memory = 1e6;
    cause = "the memory limit is";
  }
  SECTION("no time") {
    options.deadline = Clock::now();
    cause = "time limit";
  }
  for (const Estimate& row : exact_measures(path, options).estimates) {
    if (row.measure != "departure_scv") CHECK(row.value.has_value() == (row.of == "arrivals"));
    CHECK(row.missed_limit != row.value.has_value());
    if (row.missed_limit) CHECK_THAT(row.note, says(cause));
  }
}

}  // namespace
}  // namespace sojourn::test
