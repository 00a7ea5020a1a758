// One harness for every solver.
#include "engine/analysis/stationary/steady_state.hpp"
#include "engine/core/vector_width.hpp"
#include "tests/engine/stationary/known_chains.hpp"
#include "tests/engine/stationary/reference.hpp"
#include "tests/support/catch.hpp"
#include "tests/support/threads.hpp"

namespace sojourn::test {
namespace {

std::vector<KnownChain> small_chains() {
  return {single_queue(1, 1),
          single_queue(2, 3),
          single_queue(60, 0.25),
          single_queue(50, 2),
          backward_ring(2),
          backward_ring(45),
          gambler(12),
          parallel_queues(3, 6, 0.5, 4),
          window_tandem(20, 0.75, 1.25)};
}

TEST_CASE("every solver gets the known distributions, stored or matrix-free, tiny entries too") {
  const std::string name = GENERATE(from_range(solver_names()));
  const SolveOptions options{.solver = solver_named(name)};
  for (const KnownChain& chain : small_chains()) {
    CAPTURE(name, chain.name, chain.distribution.size());
    DistributionRequest request = chain.request();
    check_solved(solve_steady_state(chain.stored(), request, options), request, chain.distribution);
    request.every_state = true;
    check_solved(solve_steady_state(chain.stored(), request, options), request, chain.distribution);
  }
}

TEST_CASE("no solver claims a tolerance that rounding forbids") {
  const std::string name = GENERATE(from_range(solver_names()));
  const KnownChain chain = window_tandem(8, 0.75, 1.25);
  const Solution result = solve_steady_state(chain.stored(), chain.request(),
                                             {.tolerance = 1e-18, .solver = solver_named(name)});
  CAPTURE(name);
  CHECK(result.summary.outcome == Outcome::tolerance_missed);
  CHECK(result.mass.meets(1e-9));
  check_bounds_hold(result, chain.request(), chain.distribution);
}

TEST_CASE("every solver stops at the limits on time and memory") {
  const std::string name = GENERATE(from_range(solver_names()));
  const SparseGenerator chain = window_tandem(60, 0.75, 1.25).stored();
  CAPTURE(name);
  const Solution late =
      solve_steady_state(chain, {}, {{.deadline = Clock::now()}, 1e-6, solver_named(name)});
  CHECK(late.summary.outcome == Outcome::out_of_time);
  CHECK_FALSE(late.mass.is_known());

  const Solution cramped =
      solve_steady_state(chain, {}, {{.max_memory = 1e4}, 1e-6, solver_named(name)});
  CHECK(cramped.summary.outcome == Outcome::out_of_memory);
  CHECK_THAT(cramped.summary.message, says("needs"));
}

TEST_CASE("the digits depend on neither the threads nor the vector width", "[slow]") {
  const Solver solver = GENERATE(Solver::gth, Solver::bicgstab, Solver::bicgstab_multilevel,
                                 Solver::gmres_multilevel, Solver::sor, Solver::bicgstab_mixed);
  const KnownChain chain = parallel_queues(2, 190, 0.5, 1);
  const SparseGenerator generator = chain.stored();
  const auto solve = [&] { return solve_steady_state(generator, {}, {.solver = solver}); };
  CAPTURE(name_of(solver));
  const Solution wide = on_threads(3, solve);
  check_solved(wide, {}, chain.distribution);

  const std::size_t width = vector_width();
  set_vector_width(supported_vector_widths().front());
  const Solution narrow = on_threads(1, solve);
  set_vector_width(width);
  const bool is_same = narrow.distribution == wide.distribution;
  CHECK(is_same);
  CHECK(narrow.mass.error_bound == wide.mass.error_bound);
}

}  // namespace
}  // namespace sojourn::test
