#include "engine/analysis/stationary/methods.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "engine/analysis/stationary/one_rank.hpp"
#include "engine/linear/backend.hpp"
#include "engine/linear/methods.hpp"

namespace sojourn {
namespace {

constexpr double infinity = std::numeric_limits<double>::infinity();
constexpr double least_restart = 8;
constexpr double longest_restart = 40;

bool is_multilevel(Solver solver) {
  return solver == Solver::bicgstab_multilevel || solver == Solver::gmres_multilevel;
}

bool is_gmres(Solver solver) {
  return solver == Solver::gmres || solver == Solver::gmres_multilevel;
}

StagnationCriterion criterion_for(Solver solver, GiveUp give_up) {
  const bool is_hasty = give_up == GiveUp::when_slow;
  if (solver == Solver::lu) return {.to_halve = 3};
  if (is_multilevel(solver)) return {.to_halve = 60};
  if (solver == Solver::bicgstab && is_hasty) return {.to_halve = 50, .for_a_digit = 25};
  // Ten of its steps cost about as much as one with aggregation.
  if (solver == Solver::bicgstab_mixed && is_hasty) {
    return {.to_halve = 150, .for_a_digit = 100, .to_cross = 400, .in_all = 2000};
  }
  if (solver == Solver::bicgstab_mixed || solver == Solver::bicgstab || solver == Solver::gmres ||
      is_hasty)
    return {.to_halve = 1000};
  return {.to_halve = 20000};
}

}  // namespace

StationaryMethods::StationaryMethods(const SparseGenerator& chain, const Goal& goal,
                                     const SolveOptions& options, SolverSequence& sequence,
                                     std::vector<double> guess)
    : chain_(chain),
      goal_(goal),
      options_(options),
      sequence_(sequence),
      eliminates_densely_(options.solver == Solver::dense_gth ||
                          (options.solver != Solver::gth && chain.states() <= few_states)),
      states_(static_cast<double>(chain.own_states() + chain.ghosts().size())),
      transitions_(static_cast<double>(chain.transitions())),
      guess_(std::move(guess)) {}

double StationaryMethods::multiplications() {
  if (!ordering_ && eliminates_densely_) ordering_ = dense_ordering(chain_.states());
  if (!ordering_) {
    ordering_ = Ordering{.multiplications = infinity};
    const std::string step = "ordering the states";
    if (options_.out_of_time() || !sequence_.fits(step, bytes_to_order(states_, transitions_)))
      return infinity;
    options_.report(step);
    try {
      ordering_ = sparse_ordering(chain_);
    } catch (const std::bad_alloc&) {
      sequence_.fits(step, std::nextafter(options_.memory_left(), infinity));
    }
  }
  return ordering_.value().multiplications;
}

bool StationaryMethods::eliminate(Arithmetic arithmetic, double most_multiplications) {
  if (std::ranges::find(eliminated_in_, arithmetic) != eliminated_in_.end()) return false;
  // The errors of the rates set a floor under its bound.
  const double floor = log_error_from_rates(chain_.states());
  if (floor > goal_.tolerance && floor / goal_.tolerance > sequence_.best_ratio() / 10)
    return false;
  if (multiplications() > most_multiplications || ordering_.value().states.empty()) return false;
  eliminated_in_.push_back(arithmetic);

  const std::string method =
      fmt::format("{} GTH{}", eliminates_densely_ ? "dense" : "sparse",
                  arithmetic == Arithmetic::fast ? "" : " in extended precision");
  const double held =
      refinement_ ? operator_->bytes() + Refinement::bytes_for_a_state * states_ : 0;
  const double bytes =
      held + chain_.bytes() + ordering_.value().bytes_needed(bytes_for_a_rate(arithmetic));
  return sequence_.fits(method, bytes) && sequence_.run(method, [&]() -> Solution {
    const SparseGenerator inflows = chain_.transposed();
    const FrontTree tree = eliminates_densely_ ? single_front(chain_.states())
                                               : grow_fronts(chain_, inflows, ordering_.value());
    Enclosure enclosure =
        sojourn::eliminate(chain_, inflows, tree, arithmetic, goal_.first_wanted, options_);
    if (!enclosure.errors.empty())
      return {std::move(enclosure), ran_to_its_end(0, "it rounded too much")};
    if (goal_.first_wanted == 0) {
      guess_ = std::move(enclosure.distribution);
      drop_refinement();
    }
    return {{}, ran_to_its_end(0, "it may have underflowed")};
  });
}

bool StationaryMethods::iterate(Solver solver, GiveUp give_up, std::size_t depth) {
  if (iteration_is_spent_) return false;
  const bool is_mixed = solver == Solver::bicgstab_mixed;
  const std::string method(description_of(solver));
  const double vector = states_ * sizeof(double);
  double bytes = Refinement::bytes_for_a_state * states_ + 6 * vector;
  if (is_multilevel(solver))
    bytes += 5 * vector + SparseGenerator::bytes_needed(0, transitions_) / 2;
  if (is_mixed) bytes += EntryStream::bytes_for_an_entry * transitions_ - vector;
  if (solver == Solver::lu) {
    if (multiplications() == infinity) return false;
    constexpr std::size_t bytes_for_both_factors = 32;
    bytes += 40 * transitions_ + ordering_.value().bytes_needed(bytes_for_both_factors);
  }
  if (!sequence_.fits(method, bytes + (is_gmres(solver) ? least_restart * vector : 0)))
    return false;
  const bool is_hasty = give_up == GiveUp::when_slow;
  if (is_mixed && is_hasty && saved().earlier_run_needed_doubles()) return false;
  return sequence_.run(method, [&] {
    start_refinement();
    if (!is_mixed) guess_ = std::vector<double>();
    Solution solution =
        refine(make_solver(solver, depth, options_.memory_left() - bytes),
               criterion_for(solver, give_up), is_hasty ? "it was slow" : "it stalled");
    if (is_mixed) saved().give_up_single_precision();
    // Where single precision has failed, its distribution may be worse than none.
    if (is_mixed && solution.empty()) drop_refinement();
    return solution;
  });
}

bool StationaryMethods::iterate(KrylovPlan plan) {
  if (iteration_is_spent_) return false;
  const auto bytes = [&] {
    return options_.backend->bytes_for_sparse_solver(chain_, plan) +
           (Refinement::bytes_for_a_state + sizeof(double)) * states_;
  };
  if (chain_.communicator().any(bytes() > options_.memory_left())) plan.fill = 0;
  const std::string method = "the back end's iteration";
  return sequence_.fits(method, bytes()) && sequence_.run(method, [&] {
    start_refinement();
    guess_ = std::vector<double>();
    auto [solver, name] = options_.backend->sparse_solver(chain_, operator_->exit_rates(), plan);
    options_.report(name);
    Solution solution = refine(std::move(solver), {.to_halve = 300}, "it stalled");
    solution.summary.method = name;
    return solution;
  });
}

bool StationaryMethods::solve_on_one_rank() {
  drop_refinement();
  return fits_one_rank(chain_, goal_, options_) && sequence_.run("one rank", [&] {
    Solution solution = sojourn::solve_on_one_rank(chain_, goal_, options_);
    solution.summary.choice = "one rank took the whole chain";
    return solution;
  });
}

std::unique_ptr<LinearSolver> StationaryMethods::make_solver(Solver solver, std::size_t depth,
                                                             double spare_bytes) const {
  const SparseOperator& flows = *operator_;
  if (solver == Solver::lu) return make_sparse_lu(flows);
  if (solver == Solver::bicgstab_mixed) {
    return make_single_bicgstab(flows, FactorOptions::suited_to(depth, spare_bytes / transitions_));
  }
  if (solver == Solver::power) return make_power_method(flows);
  if (solver == Solver::sor || solver == Solver::gauss_seidel) {
    return make_sor(flows, solver == Solver::sor);
  }
  auto preconditioner = is_multilevel(solver) ? make_multilevel(flows) : make_incomplete_lu(flows);
  if (!is_gmres(solver)) return make_bicgstab(std::move(preconditioner));
  const double restart =
      std::clamp(spare_bytes / (states_ * sizeof(double)) / 2, least_restart, longest_restart);
  return make_gmres(std::move(preconditioner), static_cast<std::size_t>(restart));
}

SavedDistribution& StationaryMethods::saved() {
  if (!saved_) saved_ = std::make_unique<SavedDistribution>(chain_, options_);
  return *saved_;
}

void StationaryMethods::start_refinement() {
  if (refinement_) return;
  chain_.communicator().locally([&] { operator_ = std::make_unique<SparseOperator>(chain_); });
  refinement_ = std::make_unique<Refinement>(*operator_, goal_, guess_, options_, saved());
}

void StationaryMethods::drop_refinement() {
  refinement_.reset();
  operator_.reset();
}

Solution StationaryMethods::refine(std::unique_ptr<LinearSolver> solver,
                                   StagnationCriterion criterion, const char* stall) {
  const std::size_t steps_before = refinement_->steps();
  iteration_is_spent_ =
      refinement_->run(*solver, criterion) == Refinement::Ending::at_rounding_floor;
  // The enclosure needs the memory that the solver has held.
  solver.reset();
  return {refinement_->take_enclosure(),
          ran_to_its_end(refinement_->steps() - steps_before,
                         iteration_is_spent_ ? "it met the limit of rounding" : stall)};
}

}  // namespace sojourn
