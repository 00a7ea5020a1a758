#include "engine/analysis/stationary/steady_state.hpp"

#include "tests/engine/stationary/known_chains.hpp"
#include "tests/engine/stationary/reference.hpp"
#include "tests/support/catch.hpp"

namespace sojourn::test {
namespace {

/// Returns the account of how it was solved.
std::string solve_and_check(const KnownChain& chain, const DistributionRequest& request,
                            const SolveOptions& options = {}) {
  const Solution result = solve_steady_state(chain.stored(), request, options);
  check_solved(result, request, chain.distribution, options.tolerance);
  return result.summary.brief();
}

TEST_CASE("the reference in high precision agrees with the closed forms") {
  for (const KnownChain& chain : {gambler(9), window_tandem(6, 0.5, 2), backward_ring(7)}) {
    const std::vector<long double> distribution =
        reference_steady_state(chain.stored(), DistributionRequest().start);
    for (std::size_t i = 0; i < distribution.size(); ++i) {
      CHECK(std::abs(distribution[i] - chain.distribution[i]) <= 1e-17L * chain.distribution[i]);
    }
  }
}

TEST_CASE("auto eliminates a thin chain, and iterates on a thick one") {
  const std::string thin = solve_and_check(single_queue(5000, 0.99), {});
  CHECK_THAT(thin, says("GTH"));
  CHECK_THAT(thin, says("fills in little"));

  const KnownChain cube = parallel_queues(6, 5, 0.5, 1);
  const std::string thick = solve_and_check(cube, cube.request());
  CHECK_THAT(thick, says("BiCGStab"));
  CHECK_THAT(thick, !says("GTH"));
}

TEST_CASE("auto moves on from a method that stalls, and says so", "[slow]") {
  // The slowest queue moves once in 1e21 steps, which no residual can see.
  const KnownChain stiff = parallel_queues(4, 9, 0.5, 16777216);
  const std::string summary = solve_and_check(stiff, stiff.request());
  CHECK_THAT(summary, says("BiCGStab"));
  CHECK_THAT(summary, says("GTH"));
}

TEST_CASE("aggregation solves a chain with three scales of time", "[slow]") {
  const KnownChain stiff = parallel_queues(3, 36, 0.5, 8192);
  CHECK_THAT(solve_and_check(stiff, stiff.request(), {.solver = Solver::iterative}),
             says("with aggregation, 46656 states"));
}

TEST_CASE("iteration proves a measure of 1e-30 on a large chain", "[slow]") {
  const KnownChain chain = parallel_queues(3, 35, 0.5, 2);
  REQUIRE(chain.distribution.back() < 1e-30L);
  solve_and_check(chain, chain.request(), {.solver = Solver::iterative});
  solve_and_check(chain, {.every_state = true}, {.tolerance = 1e-9, .solver = Solver::iterative});
}

TEST_CASE("probabilities beyond the range of a double harm no others") {
  const double load = GENERATE(0.0625, 16.0);
  const KnownChain queue = single_queue(2000, load);
  solve_and_check(queue, {.every_state = true});

  // Both ends are equally likely, with a valley of 1e-600 between them.
  constexpr StateIndex last = 1000;
  const auto height = [](StateIndex n) { return std::min(n, last - n); };
  const KnownChain valley{
      "valley",
      [=](StateIndex n, auto& out) {
        for (const StateIndex next : {n - 1, n + 1}) {
          if (next <= last) out.push_back({next, height(next) > height(n) ? 0.0625 : 1});
        }
      },
      distribution_from(last + 1, [=](StateIndex n) { return std::pow(0.0625L, height(n)); })};
  solve_and_check(valley, valley.request());
}

TEST_CASE("a reward whose gains and losses cancel is 0 within 1e-14") {
  const SparseGenerator even = single_queue(2, 1).stored();
  const Solution result = solve_steady_state(even, {.rewards = {{{1, -1}}, {{0, 0}}}}, {});
  CHECK(result.summary.solved());
  CHECK(std::abs(result.rewards[0].value) <= result.rewards[0].error_bound);
  CHECK(result.rewards[0].error_bound <= 1e-14);
  CHECK(result.rewards[1].value == 0);
  CHECK(result.rewards[1].error_bound == 0);
}

TEST_CASE("a reducible chain counts its closed classes, and follows its start") {
  const SparseGenerator game = gambler(4).stored();
  const Solution result = solve_steady_state(game, {.start = {{3, 1}, {4, 3}}}, {});
  CHECK(result.closed_classes == 2);
  check_solved(result, {}, std::vector<long double>{0, 0, 0, 0.25, 0.75});
}

TEST_CASE("absorption that takes 1e600 steps still has its probabilities") {
  // Both ends absorb, and all else is drawn to the middle, where the chain starts.
  constexpr StateIndex last = 1000;
  const SparseGenerator chain = SparseGenerator::assemble(last + 1, [](StateIndex n, auto& out) {
    if (n == 0 || n == last) return;
    out.push_back({n - 1, 2 * n > last ? 16.0 : 1.0});
    out.push_back({n + 1, 2 * n < last ? 16.0 : 1.0});
  });
  std::vector<long double> distribution(last + 1);
  distribution.front() = distribution.back() = 0.5;
  check_solved(solve_steady_state(chain, {.start = {{last / 2, 1}}}, {}), {}, distribution);
}

TEST_CASE("a request that does not fit the chain is refused") {
  const SparseGenerator chain = single_queue(3, 1).stored();
  const auto solve = [&](const DistributionRequest& request) {
    return solve_steady_state(chain, request, {});
  };
  CHECK_THROWS_WITH(solve({.start = {{3, 1}}}), says("only 3 states"));
  CHECK_THROWS_WITH(solve({.start = {{0, 0}}}), says("must be positive"));
  CHECK_THROWS_WITH(solve({.rewards = {{{1, 2}}}}), says("each of 3 states"));
}

}  // namespace
}  // namespace sojourn::test
