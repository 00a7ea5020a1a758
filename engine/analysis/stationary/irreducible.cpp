// The order in which the methods for an irreducible chain are tried.
#include "engine/analysis/stationary/irreducible.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>

#include "engine/analysis/stationary/methods.hpp"
#include "engine/analysis/stationary/one_rank.hpp"
#include "engine/linear/backend.hpp"

namespace sojourn {
namespace {

/// What one multiplication costs in unbounded arithmetic, in those of the vectorised kernel.
constexpr double cost_of_unbounded = 100;

/// About ten minutes' worth. Only a user who asks for elimination waits longer for it.
constexpr double most_multiplications = 1e13;

/// The multiplications that elimination can do while an iteration of middling length runs.
double iteration_work(const SparseGenerator& chain) {
  return 1e8 + 3000 * static_cast<double>(chain.transitions() + 2 * chain.states());
}

/// A guess at the multiplications of elimination, for it takes as long as a quick iteration to
/// order the states and learn the truth. If the layers of a search are taken for separators, a thin
/// chain is eliminated layer by layer, and any other by dissection.
double guess_multiplications(const SparseGenerator& chain, const Layers& layers) {
  constexpr std::size_t quickly_ordered = 3000;
  if (chain.states() <= quickly_ordered) return 0;
  const double length = std::max(layers.widest, static_cast<double>(layers.depth));
  return std::min(layers.cubed_widths, 10 * layers.widest * layers.widest * length);
}

void solve_whole(const SparseGenerator& chain, Solver solver, double tolerance,
                 const Layers& layers, StationaryMethods& methods, SolverSequence& sequence) {
  const auto eliminate_in = [&](Arithmetic arithmetic, double work) {
    return methods.eliminate(arithmetic,
                             work / (arithmetic == Arithmetic::fast ? 1 : cost_of_unbounded));
  };
  const auto eliminate = [&](double work) {
    return eliminate_in(Arithmetic::fast, work) || eliminate_in(Arithmetic::unbounded, work);
  };
  const auto try_out = [&](Solver linear) {
    return methods.iterate(linear, GiveUp::when_slow, layers.depth);
  };
  const auto persist = [&](Solver linear) {
    return methods.iterate(linear, GiveUp::when_stalled, layers.depth);
  };
  const auto iterate = [&] {
    return try_out(Solver::bicgstab_mixed) || persist(Solver::bicgstab_multilevel);
  };
  const auto iterate_otherwise = [&] {
    return persist(Solver::gmres_multilevel) || persist(Solver::bicgstab) ||
           try_out(Solver::gauss_seidel);
  };

  if (solver == Solver::direct || solver == Solver::gth || solver == Solver::dense_gth) {
    eliminate(std::numeric_limits<double>::infinity());
  } else if (solver == Solver::iterative) {
    if (!iterate()) iterate_otherwise();
  } else if (solver != Solver::automatic) {
    persist(solver);
  } else {
    const double work = iteration_work(chain);
    const double guess = guess_multiplications(chain, layers);
    // Iteration costs in proportion to the digits, and a pilot solve asks for few.
    const double first_work = tolerance < 1e-4 ? work : work / 8;
    const bool eliminates_first =
        chain.states() <= StationaryMethods::few_states ||
        (guess < first_work / 4 && methods.multiplications() <= first_work);
    sequence.give_reason(eliminates_first ? "elimination fills in little"
                                          : "elimination would cost more than iteration");
    const bool is_done = (eliminates_first && eliminate(work)) || try_out(Solver::bicgstab_mixed) ||
                         (guess < 4 * work && eliminate(work)) ||
                         persist(Solver::bicgstab_multilevel) || eliminate(30 * work) ||
                         iterate_otherwise() ||
                         eliminate_in(Arithmetic::fast, most_multiplications);
    // Doubles that underflowed still leave a distribution that iteration may prove.
    if (!is_done && !(methods.has_guess() && iterate()))
      eliminate_in(Arithmetic::unbounded, most_multiplications);
  }
}

/// The best plan comes first. There is none for a solver that only one process can run.
std::vector<KrylovPlan> plans_for(Solver solver, const SparseGenerator& chain) {
  const Communicator& communicator = chain.communicator();
  const auto entries = static_cast<double>(communicator.sum(chain.transitions()) + chain.states());
  const double growth = communicator.sum(entries_of_fill(chain)) / entries;
  const int fill = growth <= 2 ? 1 : 0;
  // A state with very many neighbours makes the work quadratic.
  const bool factorises = growth <= 200;
  const KrylovPlan bicgstab{KrylovPlan::Method::bicgstab, fill, factorises};
  const KrylovPlan gmres{KrylovPlan::Method::gmres, fill, factorises};
  switch (solver) {
    case Solver::automatic:
    case Solver::iterative:
      return {bicgstab, gmres};
    case Solver::bicgstab:
    case Solver::bicgstab_mixed:
    case Solver::bicgstab_multilevel:
      return {bicgstab};
    case Solver::gmres:
    case Solver::gmres_multilevel:
      return {gmres};
    default:
      return {};
  }
}

void solve_distributed(const SparseGenerator& chain, const Goal& goal, const SolveOptions& options,
                       StationaryMethods& methods) {
  check_states_for_back_end(static_cast<double>(chain.states()), options);
  const std::vector<KrylovPlan> plans = plans_for(options.solver, chain);
  if (plans.empty() && !fits_one_rank(chain, goal, options)) {
    throw LimitError(
        Outcome::out_of_memory,
        fmt::format(
            "the solver '{}' needs the whole chain in one process, and this one is too large to "
            "hand to one rank; leave out --solver, or use the local back end",
            name_of(options.solver)));
  }
  if (std::ranges::any_of(plans, [&](const KrylovPlan& plan) { return methods.iterate(plan); }))
    return;
  if (plans.empty() || options.solver == Solver::automatic) methods.solve_on_one_rank();
}

}  // namespace

Solution solve_irreducible(const SparseGenerator& chain, const Goal& goal,
                           const SolveOptions& options, Hints hints) {
  const Communicator& communicator = chain.communicator();
  if (chain.states() == 1) {
    Solution solution{
        {std::vector(chain.own_states(), 1.0), std::vector(chain.own_states(), 0.0), &communicator},
        {.method = "inspection"}};
    conclude_together(solution.summary, goal.error_ratio(solution) <= 1, options, communicator);
    return solution;
  }
  SolverSequence sequence(options, options.solver == Solver::automatic ? "" : "as asked",
                          std::bind_front(&Goal::error_ratio, &goal), communicator);
  StationaryMethods methods(chain, goal, options, sequence, std::move(hints.guess));
  if (chain.layout().is_distributed()) {
    solve_distributed(chain, goal, options, methods);
  } else {
    const Layers own =
        hints.layers == nullptr ? search_from(chain, std::array{StateIndex{0}}) : Layers();
    solve_whole(chain, options.solver, goal.tolerance,
                hints.layers == nullptr ? own : *hints.layers, methods, sequence);
  }
  return std::move(sequence).best();
}

}  // namespace sojourn
