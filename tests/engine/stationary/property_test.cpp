// Random chains of four hard kinds, against a solution in high precision.
#include <array>

#include "engine/analysis/stationary/steady_state.hpp"
#include "tests/engine/stationary/random_chains.hpp"
#include "tests/engine/stationary/reference.hpp"
#include "tests/support/catch.hpp"

namespace sojourn::test {
namespace {

/// `auto` must solve each chain. The other solvers take turns, and may give up but never mislead.
void check_random_chains(std::uint64_t first_seed, std::uint64_t count) {
  const std::array others{Solver::gth,
                          Solver::dense_gth,
                          Solver::lu,
                          Solver::bicgstab,
                          Solver::bicgstab_multilevel,
                          Solver::gmres,
                          Solver::sor,
                          Solver::gmres_multilevel,
                          Solver::gauss_seidel,
                          Solver::power,
                          Solver::iterative};
  std::uint64_t solved_by_others = 0;
  for (std::uint64_t seed = first_seed; seed < first_seed + count; ++seed) {
    Draws draws(seed);
    const SparseGenerator chain = draw_chain(draws, static_cast<Kind>(seed % 4));
    const DistributionRequest request =
        draw_request(draws, static_cast<StateIndex>(chain.states()));
    const std::vector<long double> truth = reference_steady_state(chain, request.start);
    const SolveOptions other{.tolerance = draws.decades(-10, -1),
                             .solver = others.at(seed % others.size())};
    CAPTURE(seed, chain.states(), other.tolerance, name_of(other.solver));

    check_solved(solve_steady_state(chain, request, {.tolerance = other.tolerance}), request, truth,
                 other.tolerance);
    const Solution result = solve_steady_state(chain, request, other);
    if (result.summary.solved()) {
      ++solved_by_others;
      check_solved(result, request, truth, other.tolerance);
    } else {
      check_bounds_hold(result, request, truth);
    }
  }
  // Otherwise their bounds would hardly have been tested.
  CHECK(solved_by_others > count / 2);
}

TEST_CASE("no bound is violated on a few random chains") { check_random_chains(0, 88); }

TEST_CASE("no bound is violated on 1,200 random chains", "[slow]") {
  check_random_chains(1000, 1200);
}

TEST_CASE("no bound is violated on 50,000 random chains", "[.long][slow]") {
  check_random_chains(10000, 50000);
}

}  // namespace
}  // namespace sojourn::test
