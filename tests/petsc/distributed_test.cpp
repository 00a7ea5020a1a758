// Every rank runs these cases, and holds the whole result against the true distribution.
#include "engine/analysis/stationary/steady_state.hpp"
#include "engine/petsc/mpi_communicator.hpp"
#include "engine/petsc/petsc_backend.hpp"
#include "engine/petsc/session.hpp"
#include "tests/engine/stationary/known_chains.hpp"
#include "tests/engine/stationary/random_chains.hpp"
#include "tests/engine/stationary/reference.hpp"
#include "tests/support/catch.hpp"
#include "tests/support/check_products.hpp"

namespace sojourn::test {
namespace {

const Backend& the_backend() {
  static const petsc::Session session({});
  static const petsc::MpiCommunicator communicator([](const Failure&) { return 1; });
  static const petsc::PetscBackend backend(communicator);
  return backend;
}

Solution solve_distributed(const SparseGenerator& whole, DistributionRequest request,
                           SolveOptions options) {
  options.backend = &the_backend();
  options.ranks = &the_backend().communicator();
  const Communicator& communicator = options.communicator();
  Solution result;
  communicator.together("a test", [&] {
    const SparseGenerator chain = SparseGenerator::assemble(
        {whole.states(), communicator},
        [&](StateIndex state, auto& out) { whole.row(state).append_to(out); });
    for (Reward& reward : request.rewards) {
      reward.values.erase(reward.values.begin(), reward.values.begin() + chain.first());
      reward.values.resize(chain.own_states());
    }
    result = solve_steady_state(chain, request, options);
    result.distribution = communicator.concatenate(result.distribution);
  });
  return result;
}

TEST_CASE("a distributed operator multiplies from both sides") {
  const SparseGenerator whole = parallel_queues(3, 7, 0.5, 2).stored();
  const Communicator& ranks = the_backend().communicator();
  ranks.together("a test", [&] {
    check_products(
        whole, SparseGenerator::assemble({whole.states(), ranks}, [&](StateIndex state, auto& out) {
          whole.row(state).append_to(out);
        }));
  });
}

TEST_CASE("no bound is violated on random chains that are spread") {
  constexpr std::uint64_t count = 60;
  std::uint64_t solved_by_iteration = 0;
  for (std::uint64_t seed = 0; seed < count; ++seed) {
    Draws draws(seed);
    const SparseGenerator chain = draw_chain(draws, static_cast<Kind>(seed % 4));
    const DistributionRequest request =
        draw_request(draws, static_cast<StateIndex>(chain.states()));
    const std::vector<long double> truth = reference_steady_state(chain, request.start);
    const double tolerance = draws.decades(-10, -1);
    CAPTURE(seed, chain.states(), tolerance);

    const Solution best = solve_distributed(chain, request, {.tolerance = tolerance});
    check_solved(best, request, truth, tolerance);
    CHECK(best.closed_classes == solve_steady_state(chain, request, {}).closed_classes);
    const Solution iterated =
        solve_distributed(chain, request, {.tolerance = tolerance, .solver = Solver::iterative});
    check_bounds_hold(iterated, request, truth);
    if (iterated.summary.solved()) ++solved_by_iteration;
  }
  // Otherwise the back end's own bounds would hardly have been tested.
  CHECK(solved_by_iteration > count / 2);
}

TEST_CASE("the back end proves every probability, however small") {
  for (const KnownChain& chain : {backward_ring(3), parallel_queues(3, 20, 0.25, 2)}) {
    const DistributionRequest request{.every_state = true};
    const Solution result = solve_distributed(chain.stored(), request, {});
    check_solved(result, request, chain.distribution);
    CHECK_THAT(result.summary.method, says("PETSc"));
  }
}

TEST_CASE("all ranks meet a limit together") {
  const SparseGenerator chain = parallel_queues(3, 20, 0.5, 2).stored();
  CHECK(solve_distributed(chain, {}, {{.max_memory = 1e4}}).summary.outcome ==
        Outcome::out_of_memory);
  SolveOptions late;
  if (the_backend().communicator().is_root()) late.deadline = Clock::now();
  CHECK(solve_distributed(chain, {}, late).summary.outcome == Outcome::out_of_time);
}

}  // namespace
}  // namespace sojourn::test
