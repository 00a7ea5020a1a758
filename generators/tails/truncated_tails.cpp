#include "generators/tails/tails.hpp"

namespace sojourn {

std::vector<Tail> truncated_tails(const TruncatedModel& family, double time_budget,
                                  SolveOptions options) {
  const TruncatedChains chains = with_sparse_solver(family, options);
  const auto seconds_for = [&](double tolerance) {
    constexpr double solves = 3;
    return solves * forecast_cost(chains, options.with_tolerance(tolerance)).seconds;
  };
  options.tolerance = affordable_setting({1e-8, 1e-6, 1e-4}, seconds_for, time_budget);
  const Solution reached = solve_truncated(chains, options);
  reached.summary.check_finished();
  if (!all_meet(reached.rewards, 10 * options.tolerance)) {
    throw LimitError(Outcome::tolerance_missed,
                     "no truncation of the queues could be shown to meet the tolerance");
  }

  std::vector<Tail> tails =
      count_tails({family.chain(reached.truncation_levels), options}, options);
  for (Tail& tail : tails) {
    tail.kind = reached.rewards.front().kind;
    for (TailPoint& point : tail.points) point.error_bound += reached.truncation_error;
  }
  return tails;
}

Distribution waiting_at(std::string queue) {
  return {"waiting_tail", std::move(queue), "packets waiting"};
}

}  // namespace sojourn
