#include <fmt/core.h>

#include <optional>

#include "engine/analysis/stationary/one_rank.hpp"
#include "engine/analysis/stationary/refinement.hpp"
#include "engine/analysis/stationary/spread_steady_state.hpp"
#include "engine/linear/backend.hpp"
#include "engine/linear/spread_balance.hpp"

namespace sojourn {
namespace {

using Method = KrylovPlan::Method;

/// The best first. None for a solver that only one process can run.
std::vector<KrylovPlan> plans_for(Solver solver, const SpreadChain& chain) {
  const Communicator& communicator = chain.communicator();
  const auto entries =
      static_cast<double>(communicator.sum(chain.own_transitions()) + chain.states());
  const double growth = communicator.sum(entries_of_fill(chain)) / entries;
  const int fill = growth <= 2 ? 1 : 0;
  // A state with very many neighbours makes the work quadratic.
  const bool factorises = growth <= 200;
  const KrylovPlan bicgstab{Method::bicgstab, fill, factorises};
  const KrylovPlan gmres{Method::gmres, fill, factorises};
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

/// Runs methods on one chain within the limits, and keeps the best result and its story. Each
/// returns true if no other needs to be tried.
class SpreadAttempts {
 public:
  SpreadAttempts(const SpreadChain& chain, const Goal& goal, const SolveOptions& options,
                 std::vector<double> guess)
      : chain_(chain),
        communicator_(chain.communicator()),
        goal_(goal),
        options_(options),
        max_memory_(communicator_.min(options.memory_left())),
        guess_(std::move(guess)),
        saved_(chain, options) {}

  bool iterate(KrylovPlan plan) {
    if (iteration_is_spent_) return false;
    if (plan.fill > 0 && bytes_for(plan) > max_memory_) plan.fill = 0;
    if (const double bytes = bytes_for(plan); bytes > max_memory_) {
      bytes_wanted_ = std::min(bytes_wanted_, bytes);
      return false;
    }
    if (communicator_.out_of_time(options_)) return true;
    communicator_.locally([&] {
      if (!balance_) balance_ = std::make_unique<SpreadBalance>(chain_);
    });
    if (!refinement_) {
      refinement_ = std::make_unique<Refinement>(*balance_, goal_, guess_, options_, saved_);
      guess_ = std::vector<double>();
    }
    auto [solver, method] = options_.backend->sparse_solver(chain_, balance_->exit_rates(), plan);
    options_.report(method);
    const std::size_t steps_before = refinement_->steps();
    iteration_is_spent_ =
        refinement_->run(*solver, {.to_halve = 300}) == Refinement::Ending::at_rounding_floor;
    solver.reset();
    best_.summary.iterations += refinement_->steps() - steps_before;
    return record(method, refinement_->take_enclosure(),
                  iteration_is_spent_ ? "met the limit of rounding" : "stalled");
  }

  bool hand_to_one_rank() {
    refinement_.reset();
    if (!fits_one_rank(chain_, goal_, options_)) return false;
    auto [enclosure, summary] = solve_on_one_rank(chain_, goal_, options_);
    if (summary.method.empty()) return false;
    best_.summary.iterations += summary.iterations;
    const bool is_done = record(summary.method, std::move(enclosure), "fell short");
    log_ += log_.empty() ? "one rank took the whole chain" : "; one rank took the whole chain";
    return is_done;
  }

  Solution best() && {
    SolveSummary& summary = best_.summary;
    conclude_together(summary, best_excess_ <= 1, options_, communicator_);
    if (summary.outcome == Outcome::tolerance_missed) {
      tell_last_failure();
      if (summary.method.empty() && std::isfinite(bytes_wanted_)) {
        summary.record(options_.lack_of_memory("it", bytes_wanted_));
      }
    }
    summary.choice = log_;
    return std::move(best_);
  }

 private:
  /// On the rank that needs most.
  double bytes_for(const KrylovPlan& plan) const {
    const auto states = static_cast<double>(chain_.own_states() + chain_.ghosts().size());
    return communicator_.max(options_.backend->bytes_for_sparse_solver(chain_, plan) +
                             (Refinement::bytes_for_a_state + sizeof(double)) * states);
  }

  void tell_last_failure() {
    if (!log_.empty() && !last_failure_.empty()) log_ += "; ";
    log_ += std::exchange(last_failure_, {});
  }

  bool record(const std::string& method, Enclosure enclosure, std::string_view failure) {
    tell_last_failure();
    last_failure_ = fmt::format("{} {}", method, failure);
    const double excess = goal_.excess(enclosure);
    if (excess < best_excess_ || best_.enclosure.empty()) {
      best_excess_ = excess;
      best_.enclosure = std::move(enclosure);
      best_.summary.method = method;
    }
    return best_excess_ <= 1 || communicator_.out_of_time(options_);
  }

  const SpreadChain& chain_;
  const Communicator& communicator_;
  const Goal& goal_;
  const SolveOptions& options_;
  double max_memory_;
  std::vector<double> guess_;
  SavedDistribution saved_;
  std::unique_ptr<SpreadBalance> balance_;
  std::unique_ptr<Refinement> refinement_;
  bool iteration_is_spent_ = false;

  Solution best_;
  double best_excess_ = std::numeric_limits<double>::infinity();
  /// The least memory that a method lacked.
  double bytes_wanted_ = std::numeric_limits<double>::infinity();
  std::string log_;
  std::string last_failure_;
};

}  // namespace

Solution solve_irreducible(const SpreadChain& chain, const Goal& goal, const SolveOptions& options,
                           std::vector<double> guess) {
  if (chain.states() == 1) return solve_on_one_rank(chain, goal, options);
  check_states_for_back_end(static_cast<double>(chain.states()), options);
  const std::vector<KrylovPlan> plans = plans_for(options.solver, chain);
  if (plans.empty()) {
    if (!fits_one_rank(chain, goal, options)) {
      throw LimitError(
          Outcome::out_of_memory,
          fmt::format(
              "the solver '{}' needs the whole chain in one process, and this one is too large to "
              "hand to one rank; leave out --solver, or use the local back end",
              name_of(options.solver)));
    }
    Solution solution = solve_on_one_rank(chain, goal, options);
    solution.summary.choice = "as asked; one rank took the whole chain";
    return solution;
  }
  SpreadAttempts attempts(chain, goal, options, std::move(guess));
  const bool is_done =
      std::ranges::any_of(plans, [&](const KrylovPlan& plan) { return attempts.iterate(plan); });
  if (!is_done && options.solver == Solver::automatic) attempts.hand_to_one_rank();
  return std::move(attempts).best();
}

}  // namespace sojourn
