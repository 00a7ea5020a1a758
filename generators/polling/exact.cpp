#include "generators/polling/exact.hpp"

#include <algorithm>

#include "engine/rounding.hpp"
#include "engine/spread/backend.hpp"
#include "generators/polling/chain.hpp"
#include "generators/polling/closed_forms.hpp"
#include "generators/polling/embedded/capped_cycles.hpp"
#include "generators/polling/moment_equations.hpp"

namespace sojourn::polling {
namespace {

using Waits = std::vector<BoundedValue>;

bool all_meet(const Waits& waits, double tolerance) {
  return !waits.empty() && std::ranges::all_of(waits, [&](const BoundedValue& wait) {
    return wait.meets(tolerance);
  });
}

/// The embedded chain is never stored, so only Krylov methods can solve it.
bool asks_for_stored_chain(Solver solver) {
  return solver != Solver::automatic && solver != Solver::iterative && solver != Solver::bicgstab &&
         solver != Solver::gmres;
}

void solve_chains(const System& system, const SolveOptions& options, SolveSummary& summary,
                  Uncapped& reached) {
  const SolveOptions alone = unspread(options);
  const CappedChains embedded = embedded_chains(system, alone, summary);
  const auto solve_embedded = [&] {
    solve_capped(embedded, alone, reached);
    if (options.backend != nullptr) summary.choice += "; not spread, for this chain is not stored";
  };
  if (!has_phase_type_chain(system)) {
    solve_embedded();
    if (asks_for_stored_chain(options.solver)) {
      summary.choice += "; the solver asked for needs a stored chain, which this is not";
    }
    return;
  }
  const CappedChains stored = with_sparse_solver(phase_type_chains(system), options, summary);
  const Effort stored_effort = forecast_effort(stored, options);
  // The stored chain's solvers prove their own part of the bound, which is worth a moment.
  constexpr double moment = 0.5;
  // It is also the only one that a back end spreads.
  const bool is_spread = options.backend != nullptr && !refusal_of("", stored_effort, options);
  if (is_spread || asks_for_stored_chain(options.solver) ||
      stored_effort.seconds < moment + forecast_effort(embedded, options).seconds) {
    return solve_capped(stored, options, reached);
  }
  solve_embedded();
  if (all_meet(reached.measures, options.tolerance) || refusal_of("", stored_effort, options))
    return;
  solve_capped(stored, options, reached);
}

BoundedValue number_from(const BoundedValue& wait, const Queue& queue) {
  const double number = queue.rate() * wait.value + queue.load();
  return {number, rounded_up(queue.rate() * wait.error_bound + 4 * moment_error * number),
          wait.kind};
}

}  // namespace

Waits exact_waits(const System& system, const SolveOptions& options, SolveSummary& summary) {
  Uncapped reached;
  Waits& waits = reached.measures;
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
      solve_chains(system, options, summary, reached);
    }
    summary.conclude(all_meet(waits, options.tolerance), options);
  });
  waits.resize(system.queues.size());
  return waits;
}

MethodResult exact_measures(const System& system, const SolveOptions& options) {
  SolveSummary summary;
  const Waits waits = exact_waits(system, options, summary);
  MethodResult result{.solves = {{"server", summary}}};
  const auto add = [&](const char* measure, const std::string& of, const BoundedValue& value) {
    result.estimates.push_back(exact_estimate(measure, of, value, summary, options.tolerance));
  };
  for (std::size_t q = 0; q < waits.size(); ++q) add("wait_mean", system.queues[q].name, waits[q]);
  for (std::size_t q = 0; q < waits.size(); ++q) {
    add("number_mean", system.queues[q].name, number_from(waits[q], system.queues[q]));
  }
  add("cycle_mean", "server", cycle_mean_of(system));
  return result;
}

}  // namespace sojourn::polling
