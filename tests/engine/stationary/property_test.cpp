// Random chains of four hard kinds, against a solution in high precision.
#include <array>

#include "engine/stationary/long_run.hpp"
#include "tests/engine/stationary/reference.hpp"
#include "tests/support/catch.hpp"
#include "tests/support/draws.hpp"

namespace sojourn::test {
namespace {

enum class Kind { stiff, reducible, periodic, nearly_split };

SparseGenerator draw_chain(Draws& draws, Kind kind) {
  const StateIndex groups = 2 + draws.below(3);
  const StateIndex states = groups * (1 + draws.below(draws.below(8) == 0 ? 40 : 10));
  const double spread = kind == Kind::stiff ? 1 + draws.below(12) : draws.below(3);
  if (kind == Kind::reducible) return draws.chain(states, -3 * spread, 3 * spread);

  // A state's group is its number modulo `groups`. The first jump keeps the chain irreducible.
  std::vector<std::vector<Transition>> rows(states);
  const double coupling = draws.decades(-25, -3);
  const auto member_of = [&](StateIndex group) {
    return group % groups + groups * draws.below(states / groups);
  };
  for (StateIndex state = 0; state < states; ++state) {
    const auto add = [&](StateIndex target, double scale) {
      rows[state].push_back({target % states, scale * draws.decades(-spread, spread)});
    };
    add(state + 1, kind == Kind::nearly_split ? coupling : 1);
    if (kind == Kind::nearly_split) add(state + groups, 1);
    for (StateIndex left = draws.below(3); left > 0; --left) {
      const StateIndex step = kind == Kind::periodic ? 1 : 0;
      add(kind == Kind::stiff ? draws.below(states) : member_of(state + step), 1);
    }
  }
  return SparseGenerator::assemble(states, [&](StateIndex i, auto& out) { out = rows[i]; });
}

/// A label of one state, which may be very rare, and a reward that spans many decades.
LawRequest draw_request(Draws& draws, StateIndex states) {
  LawRequest request{.start = {{draws.below(states), 1}},
                     .rewards = {{std::vector<double>(states)}, {}},
                     .every_state = draws.below(3) == 0};
  if (draws.below(4) == 0) request.start.push_back({draws.below(states), draws.decades(-9, 2)});
  request.rewards[0].values[draws.below(states)] = 1;
  for (StateIndex i = 0; i < states; ++i) request.rewards[1].values.push_back(draws.decades(-6, 6));
  return request;
}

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
    const LawRequest request = draw_request(draws, static_cast<StateIndex>(chain.states()));
    const std::vector<long double> truth = reference_long_run(chain, request.start);
    const SolveOptions other{.tolerance = draws.decades(-10, -1),
                             .solver = others.at(seed % others.size())};
    CAPTURE(seed, chain.states(), other.tolerance, name_of(other.solver));

    check_solved(solve_long_run(chain, request, {.tolerance = other.tolerance}), request, truth,
                 other.tolerance);
    const LawResult result = solve_long_run(chain, request, other);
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
