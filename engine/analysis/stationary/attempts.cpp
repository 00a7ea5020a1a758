#include "engine/analysis/stationary/attempts.hpp"

#include <fmt/core.h>

#include <new>

#include "engine/analysis/stationary/refinement.hpp"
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

StagnationCriterion patience_for(Solver solver, Pace pace) {
  const bool brisk = pace == Pace::brisk;
  if (solver == Solver::lu) return {.to_halve = 3};
  if (is_multilevel(solver)) return {.to_halve = 60};
  if (solver == Solver::bicgstab && brisk) return {.to_halve = 50, .for_a_digit = 25};
  // Ten of its steps cost about as much as one with aggregation.
  if (solver == Solver::bicgstab_mixed && brisk) {
    return {.to_halve = 150, .for_a_digit = 100, .to_cross = 400, .in_all = 2000};
  }
  if (solver == Solver::bicgstab_mixed || solver == Solver::bicgstab || solver == Solver::gmres ||
      brisk)
    return {.to_halve = 1000};
  return {.to_halve = 20000};
}

}  // namespace

Attempts::Attempts(const ChainRows& chain, std::size_t depth, const Goal& goal,
                   bool eliminates_densely, const SolveOptions& options)
    : chain_(chain),
      depth_(depth),
      goal_(goal),
      eliminates_densely_(eliminates_densely),
      options_(options),
      states_(static_cast<double>(chain.states())),
      transitions_(static_cast<double>(chain.count_transitions())) {}

Attempts::~Attempts() = default;

const SparseGenerator& Attempts::stored() {
  if (chain_.stored() != nullptr) return *chain_.stored();
  if (!own_copy_) own_copy_ = chain_.assemble();
  return *own_copy_;
}

double Attempts::bytes_to_store() const {
  return chain_.stored() != nullptr ? 0 : SparseGenerator::bytes_needed(states_, transitions_);
}

bool Attempts::fits(const std::string& method, double bytes) {
  if (bytes <= options_.memory_left()) return true;
  bytes_wanted_ = std::min(bytes_wanted_.value_or(infinity), bytes);
  log_ +=
      fmt::format("{}; {} needs {}", std::exchange(last_failure_, {}), method, format_bytes(bytes));
  return false;
}

double Attempts::multiplications() {
  if (!ordering_ && eliminates_densely_) ordering_ = dense_ordering(chain_.states());
  if (!ordering_) {
    ordering_ = Ordering{.multiplications = infinity};
    const std::string method = "ordering the states";
    if (!fits(method, bytes_to_store() + bytes_to_order(states_, transitions_))) return infinity;
    guarded(method, [&] {
      ordering_ = sparse_ordering(stored());
      return false;
    });
  }
  return ordering_.value().multiplications;
}

template <class Method>
bool Attempts::guarded(const std::string& name, const Method& method) {
  try {
    options_.check_time();
    options_.report(name);
    return method();
  } catch (const LimitError&) {
    return true;
  } catch (const std::bad_alloc&) {
    fits(name, std::nextafter(options_.memory_left(), infinity));
    return false;
  }
}

bool Attempts::record(const std::string& method, Enclosure enclosure, std::string_view failure) {
  has_run_ = true;
  log_ += std::exchange(last_failure_, fmt::format("; {} {}", method, failure));
  const double excess = goal_.excess(enclosure);
  if (excess < best_excess_ || best_.enclosure.empty()) {
    best_excess_ = excess;
    best_.enclosure = std::move(enclosure);
    best_.summary.method = method;
  }
  return best_excess_ <= 1 || options_.out_of_time();
}

bool Attempts::eliminate(Arithmetic arithmetic, double most_multiplications) {
  if (std::ranges::find(eliminated_in_, arithmetic) != eliminated_in_.end()) return false;
  // The errors of the rates set a floor under its bound.
  const double floor = log_error_from_rates(chain_.states());
  if (floor > goal_.tolerance && floor / goal_.tolerance > best_excess_ / 10) return false;
  if (multiplications() > most_multiplications || ordering_.value().states.empty()) return false;

  eliminated_in_.push_back(arithmetic);
  const std::string method =
      fmt::format("{} GTH{}", eliminates_densely_ ? "dense" : "sparse",
                  arithmetic == Arithmetic::fast ? "" : " in extended precision");
  const double held =
      refinement_ ? balance_->flows().bytes() + Refinement::bytes_for_a_state * states_ : 0;
  const double bytes = held + bytes_to_store() +
                       SparseGenerator::bytes_needed(states_, transitions_) +
                       ordering_.value().bytes_needed(bytes_for_a_rate(arithmetic));
  return fits(method, bytes) && guarded(method, [&] {
           const SparseGenerator inflows = stored().transposed();
           const FrontTree tree = eliminates_densely_
                                      ? single_front(chain_.states())
                                      : grow_fronts(stored(), inflows, ordering_.value());
           Enclosure enclosure = sojourn::eliminate(stored(), inflows, tree, arithmetic,
                                                    goal_.first_wanted, options_);
           if (!enclosure.errors.empty())
             return record(method, std::move(enclosure), "rounded too much");
           if (goal_.first_wanted == 0) {
             guess_ = std::move(enclosure.distribution);
             drop_refinement();
           }
           return record(method, {}, "may have underflowed");
         });
}

bool Attempts::iterate(Solver solver, Pace pace) {
  if (iteration_is_spent_) return false;
  if (solver == Solver::bicgstab_mixed && chain_.stored() == nullptr) solver = Solver::bicgstab;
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
  return fits(method, bytes + (is_gmres(solver) ? least_restart * vector : 0)) &&
         guarded(method, [&] { return refine(solver, pace, options_.memory_left() - bytes); });
}

std::unique_ptr<LinearSolver> Attempts::make_solver(Solver solver, double spare_bytes) const {
  const FlowOperator& flows = balance_->flows();
  if (solver == Solver::lu) return make_sparse_lu(flows);
  if (solver == Solver::bicgstab_mixed) {
    return make_single_bicgstab(flows,
                                FactorOptions::suited_to(depth_, spare_bytes / transitions_));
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

void Attempts::drop_refinement() {
  refinement_.reset();
  balance_.reset();
}

bool Attempts::refine(Solver solver, Pace pace, double spare_bytes) {
  const bool is_mixed = solver == Solver::bicgstab_mixed;
  if (!saved_) saved_ = std::make_unique<SavedDistribution>(chain_, options_);
  if (is_mixed && pace == Pace::brisk && saved_->earlier_run_needed_doubles()) return false;
  if (!refinement_) {
    balance_ = std::make_unique<WholeBalance>(chain_);
    refinement_ = std::make_unique<Refinement>(*balance_, goal_, guess_, options_, *saved_);
  }
  if (!is_mixed) guess_ = std::vector<double>();
  const std::size_t steps_before = refinement_->steps();
  const Refinement::Ending ending =
      refinement_->run(*make_solver(solver, spare_bytes), patience_for(solver, pace));
  best_.summary.iterations += refinement_->steps() - steps_before;
  iteration_is_spent_ = ending == Refinement::Ending::at_rounding_floor;
  Enclosure enclosure = refinement_->take_enclosure();
  if (is_mixed) saved_->give_up_single_precision();
  // Where single precision has failed, its distribution may be worse than none.
  if (is_mixed && enclosure.empty()) drop_refinement();
  const char* stall = pace == Pace::patient ? "stalled" : "was slow";
  return record(std::string(description_of(solver)), std::move(enclosure),
                iteration_is_spent_ ? "met the limit of rounding" : stall);
}

Solution Attempts::best() && {
  SolveSummary& summary = best_.summary;
  summary.choice = log_;
  summary.conclude(best_excess_ <= 1, options_);
  if (summary.outcome == Outcome::tolerance_missed) {
    summary.choice += last_failure_;
    if (!has_run_ && bytes_wanted_) summary.record(options_.lack_of_memory("it", *bytes_wanted_));
  }
  return std::move(best_);
}

}  // namespace sojourn
