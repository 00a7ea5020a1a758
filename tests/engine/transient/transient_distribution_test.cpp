#include "engine/analysis/transient/transient_distribution.hpp"

#include <oneapi/tbb/task_arena.h>

#include <algorithm>

#include "engine/core/errors.hpp"
#include "tests/engine/transient/chains.hpp"

namespace sojourn::test {
namespace {

using Method = TransientMethod;

Reward indicator(std::size_t states, std::size_t first, std::size_t count = 1) {
  Reward reward{std::vector<double>(states)};
  std::fill_n(reward.values.begin() + static_cast<std::ptrdiff_t>(first), count, 1);
  return reward;
}

DistributionRequest each_state(std::size_t states) {
  DistributionRequest request;
  for (std::size_t i = 0; i < states; ++i) request.rewards.push_back(indicator(states, i));
  return request;
}

/// The bounds must hold whether or not they meet the tolerance.
void check_bounds_hold(const Solution& result, const std::vector<long double>& truth) {
  REQUIRE(result.distribution.size() == truth.size());
  long double total_error = 0;
  for (std::size_t i = 0; i < truth.size(); ++i) {
    CAPTURE(i, result.distribution[i], truth[i]);
    CHECK(result.distribution[i] >= 0);
    CHECK(std::abs(result.rewards[i].value - truth[i]) <= result.rewards[i].error_bound);
    total_error += std::abs(result.distribution[i] - truth[i]);
  }
  CHECK(total_error <= result.mass.error_bound);
}

TEST_CASE("every method gives the distribution of two states") {
  const Method method =
      GENERATE(Method::automatic, Method::uniformisation, Method::squaring, Method::implicit);
  const double time = GENERATE(1e-12, 0.3, 1000.0);
  CAPTURE(method, time);
  const Solution result = solve_at_time(flip_flop(1, 2), each_state(2), time, {}, method);
  CHECK(result.summary.solved());
  const long double up = -std::expm1(-3.0L * time) / 3;
  check_bounded(result.rewards[0], 1 - up);
  check_bounded(result.rewards[1], up);
  CHECK(result.mass.kind ==
        (method == Method::implicit ? BoundKind::estimated : BoundKind::proved));
}

TEST_CASE("tiny probabilities at a time are right in relative terms") {
  const Method method = GENERATE(Method::uniformisation, Method::squaring, Method::implicit);
  const Solution result = solve_at_time(counter(80, 2), {.every_state = true}, 1.5, {}, method);
  CAPTURE(method, result.summary.message);
  REQUIRE(result.summary.solved());
  for (std::size_t count = 0; count < 80; ++count) {  // down to 1e-81
    CHECK_THAT(result.distribution[count], WithinRel(static_cast<double>(poisson(3, count)), 1e-6));
  }
}

TEST_CASE("a start in several states, and a reward of both signs") {
  const DistributionRequest request{.start = {{0, 1}, {1, 2}, {0, 1}}, .rewards = {{{3, -1}}}};
  const long double up = 1.0L / 3 + (0.5L - 1.0L / 3) * std::exp(-1.5L);
  for (const Method method : {Method::uniformisation, Method::squaring, Method::implicit}) {
    check_bounded(solve_at_time(flip_flop(1, 2), request, 0.5, {}, method).rewards[0], 3 - 4 * up);
  }
}

TEST_CASE("states that cannot be reached have exactly nothing, and do not set the pace") {
  const auto chain = SparseGenerator::assemble(3, [](StateIndex state, auto& out) {
    if (state < 2) out.push_back({state + 1, state == 0 ? 1e15 : 1});
  });
  DistributionRequest request = each_state(3);
  request.start = {{1, 1}};
  const Solution result = solve_at_time(chain, request, 2, {}, Method::uniformisation);
  CHECK(result.summary.iterations < 100);
  CHECK(result.rewards[0].value == 0);
  CHECK(result.rewards[0].error_bound == 0);
  check_bounded(result.rewards[1], std::exp(-2.0L));

  const Solution at_once = solve_at_time(chain, request, 0, {});
  CHECK(at_once.summary.solved());
  CHECK(at_once.distribution == std::vector{0.0, 1.0, 0.0});
}

TEST_CASE("a small stiff chain is squared, with a proof") {
  const Solution result =
      solve_at_time(counter(9, 1e-6, 1e9), {{{0, 1}}, {indicator(20, 6, 2)}}, 2e6, {});
  CHECK(result.summary.method == "scaling and squaring");
  CHECK(result.rewards[0].kind == BoundKind::proved);
  check_bounded(result.rewards[0], poisson(2, 3));
}

TEST_CASE("a large stiff chain takes implicit steps", "[slow]") {
  const DistributionRequest request{.rewards = {indicator(6002, 80, 2), indicator(6002, 300, 2)}};
  const Solution result = solve_at_time(counter(3000, 1, 1e8), request, 40, {});
  CHECK(result.summary.method == "implicit steps");
  check_bounded(result.rewards[0], poisson(40, 40));
  check_bounded(result.rewards[1], poisson(40, 150));  // 1.5e-40
}

TEST_CASE("a distribution that has settled takes no more steps") {
  // A queue with 40 places at load 1/4, which is entered from a state that is never seen again.
  const auto queue = SparseGenerator::assemble(42, [](StateIndex state, auto& out) {
    if (state < 40) out.push_back({state + 1, 1});
    if (state > 0) out.push_back({state - 1, 4});
  });
  const DistributionRequest request{{{41, 1}}, {indicator(42, 0), indicator(42, 40)}};
  const Solution result = solve_at_time(queue, request, 1e6, {}, Method::uniformisation);
  CHECK(result.summary.iterations < 2000);
  const long double empty = 0.75L / (1 - std::pow(0.25L, 41));
  check_bounded(result.rewards[0], empty);
  check_bounded(result.rewards[1], empty * std::pow(0.25L, 40));
}

TEST_CASE("a slow leak is not taken for a distribution that has settled") {
  const double leak = GENERATE(1e-17, 1e-14, 1e-12, 1e-9, 1e-5);
  const auto chain = SparseGenerator::assemble(3, [&](StateIndex state, auto& out) {
    if (state < 2) out = {{1 - state, 1}, {2, leak}};
  });
  const DistributionRequest request{{{0, 1}}, {indicator(3, 0, 2)}};
  CAPTURE(leak);
  check_bounded(solve_at_time(chain, request, 1e4, {}, Method::uniformisation).rewards[0],
                std::exp(-1e4L * leak));
}

TEST_CASE("the bounds at a time hold on random chains") {
  Draws draws(1);
  for (int round = 0; round < 200; ++round) {
    const StateIndex states = 2 + draws.below(6);
    const bool is_stiff = round % 2 == 1;
    const SparseGenerator chain =
        is_stiff ? draws.chain(states, -6, 6) : draws.chain(states, -2, 1);
    const double time = is_stiff ? draws.decades(-3, 6) : draws.decades(-3, 2);
    const std::vector<long double> truth = reference_distribution(chain, time);
    for (const Method method : {is_stiff ? Method::automatic : Method::uniformisation,
                                Method::squaring, Method::implicit}) {
      const Solution result = solve_at_time(chain, each_state(states), time, {}, method);
      CAPTURE(round, method, time, result.summary.message);
      if (method != Method::implicit) CHECK(result.summary.solved());
      check_bounds_hold(result, truth);
    }
  }
}

TEST_CASE("the transient distribution has the same digits on any number of threads") {
  const auto chain = SparseGenerator::assemble(40000, [](StateIndex state, auto& out) {
    out = {{(state * 7 + 1) % 40000, 1.0 + state % 5}, {(state + 39999) % 40000, 0.3}};
  });
  const auto solve = [&] { return solve_at_time(chain, {}, 3, {}); };
  const Solution alone = tbb::task_arena(1).execute(solve);
  const Solution together = solve();
  REQUIRE(alone.summary.solved());
  CHECK(alone.distribution == together.distribution);
  CHECK(alone.mass.error_bound == together.mass.error_bound);
}

TEST_CASE("a limit on the transient distribution is an outcome, and a bad request an error") {
  const SparseGenerator chain = counter(50, 1);
  const auto outcome = [&](const SolveOptions& options) {
    return solve_at_time(chain, {}, 30, options).summary.outcome;
  };
  CHECK(outcome({.tolerance = 1e-25}) == Outcome::tolerance_missed);
  CHECK(outcome({{.max_memory = 100}}) == Outcome::out_of_memory);
  CHECK(outcome({{.deadline = Clock::now()}}) == Outcome::out_of_time);
  CHECK_THROWS_AS(solve_at_time(chain, {}, -1, {}), InputError);
  CHECK_THROWS_AS(solve_at_time(chain, {.start = {{51, 1}}}, 1, {}), InputError);
  CHECK_THROWS_AS(solve_at_time(chain, {.rewards = {{{1, 2}}}}, 1, {}), InputError);
}

}  // namespace
}  // namespace sojourn::test
