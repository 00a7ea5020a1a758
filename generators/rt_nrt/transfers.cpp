#include "generators/rt_nrt/transfers.hpp"

#include <algorithm>

#include "engine/analysis/cost.hpp"
#include "engine/analysis/qbd/as_sparse.hpp"
#include "engine/analysis/qbd/solve.hpp"
#include "engine/analysis/solver_sequence.hpp"
#include "engine/core/rounding.hpp"

namespace sojourn::rt_nrt {
namespace {

/// The delay is a quotient of two means, which share the tolerance.
constexpr double share_of_tolerance = 0.45;

/// By Little's law.
BoundedValue delay_of(const Cell& cell, const BoundedValue& number, const BoundedValue& admitted) {
  return quotient(number, {cell.nrt.rate * admitted.value, cell.nrt.rate * admitted.error_bound});
}

/// Both ways give the blocking, the number and the delay as their rewards.
Solution solve_by_lines(const Cell& cell, const Qbd& chain, const SolveOptions& options) {
  SolveSummary summary;
  const auto mean_above = [&](std::uint32_t level, double share) {
    const SolveOptions own = options.with_tolerance(options.tolerance * share);
    const std::size_t iterations = summary.iterations;
    Solution result = solve_mean_excess(chain, std::vector(chain.phases->size(), level), own);
    if (summary.outcome == Outcome::not_run || summary.solved())
      summary = std::move(result.summary);
    summary.iterations = iterations + result.summary.iterations;
    return result.rewards.front();
  };
  const BoundedValue number = mean_above(0, share_of_tolerance);
  // The blocking is at most the mean number over the places. Near 1 it needs more digits, since the
  // delay divides by what it lacks.
  const double most_blocking = std::min(number.value / cell.nrt.max_calls, 1 - 1e-6);
  const double odds = most_blocking / (1 - most_blocking);
  const BoundedValue blocking =
      mean_above(cell.nrt.max_calls - 1, share_of_tolerance / (odds > 0.5 ? odds : 0.5));
  return {.summary = summary,
          .rewards = {blocking, number,
                      delay_of(cell, number, {1 - blocking.value, blocking.error_bound})}};
}

Solution solve_by_rows(const Cell& cell, const Qbd& chain, const SolveOptions& options) {
  const std::size_t top = cell.nrt.max_calls;
  const std::array<std::function<double(std::size_t)>, 3> rewards{
      [top](std::size_t level) { return level == top; }, std::identity(),
      [top](std::size_t level) { return level < top; }};
  Solution result = solve_as_sparse(chain, rewards,
                                    options.with_tolerance(options.tolerance * share_of_tolerance));
  result.rewards[2] = delay_of(cell, result.rewards[1], result.rewards[2]);
  return result;
}

/// Lines are faster. The solvers of plain chains need no distribution of the phases, and take over
/// if a measure is too near 0 or 1 for the other bound.
Solution solve_either_way(const Cell& cell, const RealTimeSide& side, const SolveOptions& options) {
  const Qbd chain = transfer_chain(cell, side);
  const bool suits_lines = options.solver == Solver::automatic ||
                           options.solver == Solver::direct || options.solver == Solver::iterative;
  SolverSequence sequence(options, "");
  bool lacks_memory = false;
  const bool is_done = suits_lines && side.has_distribution && sequence.run("the QBD solver", [&] {
    Solution solution = solve_by_lines(cell, chain, options);
    lacks_memory = solution.summary.outcome == Outcome::out_of_memory;
    return solution;
  });
  if (!is_done && !lacks_memory)
    sequence.run("the sparse chain", [&] { return solve_by_rows(cell, chain, options); });
  return std::move(sequence).best();
}

}  // namespace

BoundedValue quotient(const BoundedValue& dividend, const BoundedValue& divisor) {
  if (!dividend.is_known() || !(divisor.error_bound < divisor.value / 2)) return {};
  const double value = dividend.value / divisor.value;
  const double error =
      (dividend.error_bound + value * divisor.error_bound) / (divisor.value - divisor.error_bound);
  return {value, rounded_up(error + value * rounding_error(roundings_in_a_rate + 3)),
          BoundKind::proved};
}

Qbd transfer_chain(const Cell& cell, const RealTimeSide& side) {
  Qbd chain{.phases = &side.phases, .max_level = cell.nrt.max_calls};
  chain.level_rates.reserve(side.used_channels.size());
  for (const double used : side.used_channels) {
    const double rate = cell.transfer_rate(used);
    chain.level_rates.push_back({cell.nrt.rate, rate, rate});
  }
  return chain;
}

void check_cost_of_transfers(const Cell& cell, double phases, double transitions_of_a_phase,
                             const SolveOptions& options) {
  const double own = phases * share_of_a_rank(options);
  const double levels = cell.nrt.max_calls + 1.0;
  constexpr double seconds_for_a_transition = 3e-7;
  check_cost_together(
      "the chain",
      {.states = phases * levels,
       .bytes = least_bytes_to_solve(own, own * transitions_of_a_phase, cell.nrt.max_calls),
       .seconds = seconds_for_a_transition * own * levels * (transitions_of_a_phase + 2),
       .numbers_every_state = false},
      options);
}

TransferMeasures solve_transfers(const Cell& cell, const RealTimeSide& side,
                                 const SolveOptions& options) {
  TransferMeasures measures;
  within_limits(measures.summary, [&] {
    const auto phases = static_cast<double>(side.phases.total());
    check_cost_of_transfers(cell, phases,
                            static_cast<double>(side.phases.total_transitions()) / phases, options);
    Solution best = solve_either_way(cell, side, options);
    best.rewards.resize(3);
    measures = {best.rewards[0], best.rewards[1], best.rewards[2], best.summary};
  });
  return measures;
}

void add_rows(const TransferMeasures& transfers, double tolerance, MethodResult& result) {
  const auto add = [&](const char* measure, const BoundedValue& exact) {
    result.estimates.push_back(exact_estimate(measure, "nrt", exact, transfers.summary, tolerance));
  };
  add("nrt_blocking", transfers.blocking);
  add("nrt_number", transfers.number);
  add("nrt_delay", transfers.delay);
  result.solves.push_back({"nrt", transfers.summary});
}

}  // namespace sojourn::rt_nrt
