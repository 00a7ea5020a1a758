#include "engine/analysis/transient/passage_time.hpp"

#include <limits>
#include <numbers>

#include "engine/core/errors.hpp"
#include "tests/engine/transient/chains.hpp"

namespace sojourn::test {
namespace {

constexpr auto ln2 = std::numbers::ln2_v<long double>;
constexpr double infinity = std::numeric_limits<double>::infinity();

long double erlang_distribution(std::size_t stages, long double scaled_time) {
  long double sum = 0;
  for (std::size_t count = stages; count < stages + 500; ++count)
    sum += poisson(scaled_time, count);
  return sum;
}

/// The true distribution must pass the level within the percentile's bound.
template <class Distribution>
void check_percentile(const BoundedValue& x, double level, const Distribution& distribution) {
  CAPTURE(level, x.value, x.error_bound);
  REQUIRE(x.meets(1e-6));
  CHECK(distribution(x.value - x.error_bound) <= level);
  CHECK(distribution(x.value + x.error_bound) >= level);
}

TEST_CASE("the passage through ten stages is Erlang, however stiff the chain") {
  const double buzz = GENERATE(0.0, 1e12);
  const PassageRequest request{
      .targets = buzz > 0 ? std::vector<StateIndex>{20, 21} : std::vector<StateIndex>{10},
      .times = {1e-3, 5},
      .percentiles = {1e-12, 0.5, 0.95, 1 - 1e-8}};
  const PassageResult result = solve_passage(counter(12, 2, buzz), request, {});
  CAPTURE(buzz, result.summary.message);
  REQUIRE(result.summary.solved());
  CHECK(result.arrival.value == 1);
  check_bounded(result.mean, 5);
  const auto distribution = [](long double time) { return erlang_distribution(10, 2 * time); };
  for (std::size_t k = 0; k < request.times.size(); ++k) {
    check_bounded(result.distribution[k], distribution(request.times[k]));
  }
  for (std::size_t k = 0; k < request.percentiles.size(); ++k) {
    check_percentile(result.percentiles[k], request.percentiles[k], distribution);
    CHECK(result.percentiles[k].kind == BoundKind::proved);
  }
}

TEST_CASE("a percentile's bound covers an uncertain level") {
  const PassageRequest request{.targets = {1}, .percentiles = {0.5}, .level_uncertainty = 0.01};
  const BoundedValue median = solve_passage(counter(2, 1, 0), request, {}).percentiles.front();
  check_bounded(median, -std::log(0.49L), 0.1);
  check_bounded(median, -std::log(0.51L), 0.1);
}

TEST_CASE("the time through two queues in a row, from what an arrival finds, is Erlang") {
  // At load 1/2 an arrival finds each queue geometric. No later arrival matters, so its delay is
  // the time until both are empty, with two stages of rate 1/2. The cut leaves out 2^-59.
  constexpr StateIndex side = 121;
  const auto draining =
      SparseGenerator::assemble(std::size_t{side} * side, [](StateIndex i, auto& out) {
        if (i >= side && i % side + 1 < side) out.push_back({i - side + 1, 1});
        if (i % side > 0) out.push_back({i - 1, 1});
      });
  PassageRequest request{.start = {}, .targets = {0}, .percentiles = {0.95}};
  for (int first = 0; first < 60; ++first) {
    for (int second = 0; second < 60; ++second) {
      request.start.push_back({(first + 1) * side + second, std::ldexp(1, -first - second)});
    }
  }
  const PassageResult result = solve_passage(draining, request, {});
  check_bounded(result.mean, 4);
  check_percentile(result.percentiles[0], 0.95,
                   [](long double time) { return erlang_distribution(2, time / 2); });
}

TEST_CASE("a rare passage has its mean and its median") {
  // Climbing 12 places against odds of 1 to 100 takes a nearly exponential time of about 1e22.
  const auto queue = SparseGenerator::assemble(13, [](StateIndex state, auto& out) {
    if (state < 12) out.push_back({state + 1, 1});
    if (state > 0) out.push_back({state - 1, 100});
  });
  long double mean = 0;
  long double climb = 0;
  for (int place = 0; place < 12; ++place) mean += climb = 1 + 100 * climb;
  const PassageResult result = solve_passage(queue, {.targets = {12}, .percentiles = {0.5}}, {});
  check_bounded(result.mean, mean);
  check_bounded(result.percentiles[0], mean * ln2);
}

TEST_CASE("a passage that may never end, or may take no time") {
  const auto fork = SparseGenerator::assemble(3, [](StateIndex state, auto& out) {
    if (state == 0) out = {{1, 1}, {2, 3}};
  });
  const PassageResult risky =
      solve_passage(fork, {.targets = {1}, .percentiles = {0.125, 0.5}}, {});
  CHECK(risky.summary.solved());
  check_bounded(risky.arrival, 0.25L);
  CHECK(risky.mean.value == infinity);
  check_bounded(risky.percentiles[0], ln2 / 4);
  CHECK(risky.percentiles[1].value == infinity);

  const PassageResult edge = solve_passage(fork, {.targets = {1}, .percentiles = {0.25}}, {});
  CHECK(edge.summary.outcome == Outcome::tolerance_missed);
  CHECK_FALSE(edge.percentiles[0].is_known());

  const PassageResult half = solve_passage(
      fork, {.start = {{0, 1}, {1, 1}}, .targets = {1, 2}, .percentiles = {0.25, 0.75}}, {});
  check_bounded(half.mean, 0.125L);
  CHECK(half.percentiles[0].value == 0);
  check_bounded(half.percentiles[1], ln2 / 4);

  CHECK(solve_passage(fork, {.targets = {0}}, {}).mean.value == 0);
  CHECK(solve_passage(fork, {.start = {{1, 1}}, .targets = {2}}, {}).arrival.value == 0);
}

TEST_CASE("the bounds of passage times hold on random chains") {
  Draws draws(2);
  std::size_t finite_percentiles = 0;
  for (int round = 0; round < 100; ++round) {
    const StateIndex target = 1 + draws.below(5);
    const double decades = round % 2 == 0 ? 1 : 5;
    const SparseGenerator chain = draws.chain(target + 1, -decades, decades);
    const auto stopped = SparseGenerator::assemble(chain.states(), [&](StateIndex i, auto& out) {
      for (std::size_t k = 0; i != target && k < chain.targets(i).size(); ++k) {
        out.push_back({chain.targets(i)[k], chain.rates(i)[k]});
      }
    });
    const auto distribution = [&](double time) {
      return reference_distribution(stopped, time)[target];
    };
    const double time = draws.decades(-decades, decades);
    const PassageResult result =
        solve_passage(chain, {.targets = {target}, .times = {time}, .percentiles = {0.3}}, {});
    CAPTURE(round, result.summary.message);
    REQUIRE(result.summary.solved());
    check_bounded(result.distribution[0], distribution(time));
    if (result.percentiles[0].value == infinity) continue;
    check_percentile(result.percentiles[0], 0.3, distribution);
    ++finite_percentiles;
  }
  CHECK(finite_percentiles > 30);
}

TEST_CASE("a limit on a passage is an outcome, and a bad request an error") {
  const SparseGenerator chain = counter(5, 1);
  const PassageRequest request{.targets = {5}, .mean = false, .percentiles = {0.5}};
  CHECK(solve_passage(chain, request, {{.max_memory = 10}}).summary.outcome ==
        Outcome::out_of_memory);
  CHECK(solve_passage(chain, request, {{.deadline = Clock::now()}}).summary.outcome ==
        Outcome::out_of_time);
  CHECK_THROWS_AS(solve_passage(chain, {.targets = {6}}, {}), InputError);
  CHECK_THROWS_AS(solve_passage(chain, {.targets = {5}, .percentiles = {95}}, {}), InputError);
}

}  // namespace
}  // namespace sojourn::test
