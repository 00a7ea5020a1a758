#include "generators/polling/exact.hpp"

#include <optional>

#include "engine/core/rounding.hpp"
#include "engine/linear/backend.hpp"
#include "generators/polling/chain.hpp"
#include "generators/polling/closed_forms.hpp"
#include "generators/polling/embedded/capped_cycles.hpp"
#include "generators/polling/moment_equations.hpp"

namespace sojourn::polling {
namespace {

using Waits = std::vector<BoundedValue>;

/// The embedded chain is never stored, so only Krylov methods can solve it.
bool asks_for_stored_chain(Solver solver) {
  return solver != Solver::automatic && solver != Solver::iterative && solver != Solver::bicgstab &&
         solver != Solver::gmres;
}

/// The chains that suit the system and the options, in the order in which to try them.
std::vector<CappedChains> chains_to_try(const System& system, const SolveOptions& options,
                                        const SolveOptions& alone, SolveSummary& summary) {
  CappedChains embedded = embedded_chains(system, alone, summary);
  const bool is_unspread = options.is_distributed();
  const bool is_not_as_asked = asks_for_stored_chain(options.solver);
  embedded.solve = [=, &summary, solve = embedded.solve](const Caps& caps, double tolerance) {
    std::vector<CappedSolve> solved = solve(caps, tolerance);
    if (is_unspread) summary.choice += "; not spread, for this chain is not stored";
    if (is_not_as_asked) {
      summary.choice += "; the solver asked for needs a stored chain, which this is not";
    }
    return solved;
  };
  if (!has_phase_type_chain(system)) return {embedded};
  const CappedChains stored = with_sparse_solver(phase_type_chains(system), options, summary);
  const Cost stored_cost = forecast_cost(stored, options);
  // Only the stored chain can be spread, or can have left a checkpoint.
  const bool is_wanted = options.is_distributed() || stored.saved;
  if (is_not_as_asked || (is_wanted && !refusal_of("", stored_cost, options))) return {stored};
  // Only the stored chain's bound can be proved.
  if (stored_cost.seconds < worth_of_a_proof + forecast_cost(embedded, options).seconds) {
    return {stored, embedded};
  }
  return {embedded, stored};
}

/// Returns whether any of the chain's waits was the tighter.
bool keep_tighter(const System& system, Waits& waits, const Waits& of_a_chain) {
  const double from_loops = error_from_loops(system);
  bool has_gained = false;
  for (std::size_t q = 0; q < of_a_chain.size(); ++q) {
    BoundedValue wait = of_a_chain[q];
    wait.error_bound += from_loops * wait.value;
    if (!(wait.error_bound < waits[q].error_bound)) continue;
    waits[q] = wait;
    has_gained = true;
  }
  return has_gained;
}

/// Leaves in `waits` the tightest that any chain has reached, even if it throws.
void solve_chains(const System& system, const SolveOptions& options, SolveSummary& summary,
                  Waits& waits) {
  const SolveOptions alone = options.undistributed();
  std::optional<SolveSummary> first;
  for (const CappedChains& chains : chains_to_try(system, options, alone, summary)) {
    // A limit tells the user what to change, and a breakdown does not.
    const bool has_advice = first && first->outcome != Outcome::breakdown;
    if (has_advice && refusal_of("", forecast_cost(chains, options), options)) break;
    Uncapped reached;
    within_limits(summary, [&] {
      solve_capped(chains, options, reached);
      summary.outcome = Outcome::solved;
    });
    const bool has_gained = keep_tighter(system, waits, reached.measures);
    if (all_meet(waits, options.tolerance)) return;
    if (options.out_of_time()) break;
    if (has_advice && !has_gained) summary = *first;
    first = summary;
  }
  summary.check_finished();
}

BoundedValue number_from(const BoundedValue& wait, const Queue& queue, double moment_error) {
  const double number = queue.rate() * wait.value + queue.load();
  return {number, rounded_up(queue.rate() * wait.error_bound + 4 * moment_error * number),
          wait.kind};
}

}  // namespace

Waits exact_waits(const System& system, const SolveOptions& options, SolveSummary& summary) {
  Waits waits(system.queues.size());
  // Whoever names a solver wants to see it at work.
  const bool wants_chain = options.solver != Solver::automatic && has_phase_type_chain(system);
  within_limits(summary, [&] {
    if (!wants_chain && has_equal_waits(system)) {
      summary.method = "the conservation law";
      summary.choice = "all queues are alike";
      waits.assign(system.queues.size(), equal_wait(system));
    } else if (!wants_chain && has_moment_equations(system)) {
      summary.method = "the moment equations";
      waits = waits_by_moments(system, options);
    } else {
      solve_chains(system, options, summary, waits);
    }
    summary.conclude(all_meet(waits, options.tolerance), options);
  });
  try {
    check_conservation(system, waits);
  } catch (const LimitError& fault) {
    summary.outcome = fault.outcome();
    summary.message = fault.what();
    waits.assign(waits.size(), {});
  }
  return waits;
}

MethodResult exact_measures(const System& system, const SolveOptions& options) {
  SolveSummary summary;
  const Waits waits = exact_waits(system, options, summary);
  const double moment_error = moment_error_of(system);
  MethodResult result{.solves = {{"server", summary}}};
  const auto add = [&](const char* measure, const std::string& of, const BoundedValue& value) {
    result.estimates.push_back(exact_estimate(measure, of, value, summary, options.tolerance));
  };
  for (std::size_t q = 0; q < waits.size(); ++q) add("wait_mean", system.queues[q].name, waits[q]);
  for (std::size_t q = 0; q < waits.size(); ++q) {
    add("number_mean", system.queues[q].name,
        number_from(waits[q], system.queues[q], moment_error));
  }
  add("cycle_mean", "server", cycle_mean_of(system));
  return result;
}

}  // namespace sojourn::polling
