#include "generators/polling/exact.hpp"

#include "engine/analysis/solver_sequence.hpp"
#include "engine/core/rounding.hpp"
#include "generators/polling/closed_forms.hpp"
#include "generators/polling/methods.hpp"

namespace sojourn::polling {
namespace {

using Waits = std::vector<BoundedValue>;

/// The embedded chain is never stored, so only Krylov methods can solve it.
bool asks_for_stored_chain(Solver solver) {
  return solver != Solver::automatic && solver != Solver::iterative && solver != Solver::bicgstab &&
         solver != Solver::gmres;
}

Solution solve_chains(const System& system, const SolveOptions& options) {
  SolverSequence sequence(options, "");
  const auto attempt = [&](const char* name, const TruncatedChains& chains,
                           const std::string& remark = "") {
    return sequence.run(name, [&] {
      Solution solution = solve_truncated(chains, options);
      if (!solution.rewards.empty()) solution.summary.choice += remark;
      for (BoundedValue& wait : solution.rewards)
        wait.error_bound += error_from_loops(system) * wait.value;
      return solution;
    });
  };
  const SolveOptions alone = options.undistributed();
  const TruncatedChains embedded = embedded_chains(system, alone);
  const bool needs_rows = asks_for_stored_chain(options.solver);
  const auto try_embedded = [&] {
    std::string remark =
        options.is_distributed() ? "; not distributed, for this chain is not stored" : "";
    if (needs_rows) remark += "; the solver asked for needs a stored chain, which this is not";
    return attempt("the embedded chain", embedded, remark);
  };
  if (!has_phase_type_chain(system)) {
    try_embedded();
    return std::move(sequence).best();
  }

  const TruncatedChains stored = with_sparse_solver(phase_type_chains(system), options);
  const auto try_stored = [&] { return attempt("the stored chain", stored); };
  const Cost cost = forecast_cost(stored, options);
  // Only the stored chain can be distributed, can have left a checkpoint, or has a proved bound.
  const bool is_wanted = options.is_distributed() || stored.saved;
  const bool is_the_only = needs_rows || (is_wanted && !refusal_of("", cost, options));
  if (is_the_only || cost.seconds < worth_of_a_proof + forecast_cost(embedded, options).seconds) {
    if (!try_stored() && !is_the_only) try_embedded();
  } else if (!try_embedded()) {
    try_stored();
  }
  return std::move(sequence).best();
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
      const Solution solution = solve_chains(system, options);
      keep_tighter(waits, solution.rewards);
      summary = solution.summary;
      return;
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
