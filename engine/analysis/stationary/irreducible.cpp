#include "engine/analysis/stationary/irreducible.hpp"

#include <fmt/core.h>

#include <array>

#include "engine/analysis/stationary/attempts.hpp"

namespace sojourn {
namespace {

/// Up to here, ordering the states costs more than it saves.
constexpr std::size_t few_states = 40;

/// What one multiplication costs in unbounded arithmetic, in those of the vectorised kernel.
constexpr double cost_of_unbounded = 100;

/// About ten minutes' worth. Only a user who asks for elimination waits longer for it.
constexpr double most_multiplications = 1e13;

/// The multiplications that elimination can do while an iteration of middling length runs.
double iteration_work(const ChainRows& chain) {
  return 1e8 + 3000 * static_cast<double>(chain.count_transitions() + 2 * chain.states());
}

/// A guess at the multiplications of elimination, for it takes as long as a quick iteration to
/// order the states and learn the truth. If the layers of a search are taken for separators, a thin
/// chain is eliminated layer by layer, and any other by dissection.
double guess_multiplications(const ChainRows& chain, const Reach& layers) {
  constexpr std::size_t quickly_ordered = 3000;
  if (chain.stored() == nullptr) return std::numeric_limits<double>::infinity();
  if (chain.states() <= quickly_ordered) return 0;
  const double length = std::max(layers.widest, static_cast<double>(layers.depth));
  return std::min(layers.cubed_widths, 10 * layers.widest * layers.widest * length);
}

bool eliminate_within(Attempts& attempts, Arithmetic arithmetic, double work) {
  const double cost = arithmetic == Arithmetic::fast ? 1 : cost_of_unbounded;
  return attempts.eliminate(arithmetic, work / cost);
}

bool eliminate_within(Attempts& attempts, double work) {
  return eliminate_within(attempts, Arithmetic::fast, work) ||
         eliminate_within(attempts, Arithmetic::unbounded, work);
}

bool iterate(Attempts& attempts) {
  return attempts.iterate(Solver::bicgstab_mixed, Pace::brisk) ||
         attempts.iterate(Solver::bicgstab_multilevel, Pace::patient);
}

bool iterate_stubbornly(Attempts& attempts) {
  return attempts.iterate(Solver::gmres_multilevel, Pace::patient) ||
         attempts.iterate(Solver::bicgstab, Pace::patient) ||
         attempts.iterate(Solver::gauss_seidel, Pace::brisk);
}

void choose_and_solve(Attempts& attempts, const ChainRows& chain, const Reach& layers) {
  const double work = iteration_work(chain);
  const double guess = guess_multiplications(chain, layers);
  const bool eliminates_first =
      chain.states() <= few_states || (guess < work / 4 && attempts.multiplications() <= work);
  attempts.give_reason(eliminates_first ? "elimination fills in little"
                                        : "elimination would cost more than iteration");
  if (eliminates_first && eliminate_within(attempts, work)) return;
  if (attempts.iterate(Solver::bicgstab_mixed, Pace::brisk) ||
      (guess < 4 * work && eliminate_within(attempts, work)) ||
      attempts.iterate(Solver::bicgstab_multilevel, Pace::patient) ||
      eliminate_within(attempts, 30 * work) || iterate_stubbornly(attempts)) {
    return;
  }
  if (eliminate_within(attempts, Arithmetic::fast, most_multiplications)) return;
  // Doubles that underflowed still leave a distribution that iteration may prove.
  if (attempts.has_guess() && iterate(attempts)) return;
  eliminate_within(attempts, Arithmetic::unbounded, most_multiplications);
}

}  // namespace

void conclude_together(SolveSummary& summary, bool met_tolerance, const SolveOptions& options,
                       const Communicator& communicator) {
  SolveOptions agreed = options;
  agreed.deadline.reset();
  if (communicator.out_of_time(options)) agreed.deadline = Clock::time_point::min();
  summary.conclude(met_tolerance, agreed);
}

Solution solve_irreducible(const ChainRows& chain, const Goal& goal, const SolveOptions& options,
                           Hints hints) {
  if (chain.states() == 1) {
    Solution solution{.enclosure = {{1}, {0}}, .summary = {.method = "inspection"}};
    solution.summary.conclude(goal.excess(solution.enclosure) <= 1, options);
    return solution;
  }
  const bool is_dense = options.solver == Solver::dense_gth ||
                        (options.solver != Solver::gth && chain.states() <= few_states);
  const std::array<StateIndex, 1> first{0};
  const Reach own = hints.reach == nullptr ? reach_from(chain, first) : Reach();
  const Reach& layers = hints.reach == nullptr ? own : *hints.reach;
  Attempts attempts(chain, layers.depth, goal, is_dense, options);
  attempts.give_reason("as asked");
  attempts.give_guess(std::move(hints.guess));
  switch (options.solver) {
    case Solver::automatic:
      choose_and_solve(attempts, chain, layers);
      break;
    case Solver::direct:
    case Solver::gth:
    case Solver::dense_gth:
      eliminate_within(attempts, std::numeric_limits<double>::infinity());
      break;
    case Solver::iterative:
      if (!iterate(attempts)) iterate_stubbornly(attempts);
      break;
    default:
      attempts.iterate(options.solver, Pace::patient);
  }
  return std::move(attempts).best();
}

}  // namespace sojourn
