#include "generators/rt_nrt/transfers.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "engine/analysis/cost.hpp"
#include "engine/analysis/qbd/solve.hpp"
#include "engine/analysis/stationary/spread_steady_state.hpp"
#include "engine/analysis/stationary/steady_state.hpp"
#include "engine/core/rounding.hpp"
#include "engine/linear/backend.hpp"

namespace sojourn::rt_nrt {
namespace {

/// The delay is a quotient of two means, which share the tolerance.
constexpr double share_of_tolerance = 0.45;

bool meets(const TransferMeasures& measures, double tolerance) {
  return measures.blocking.meets(tolerance) && measures.number.meets(tolerance) &&
         measures.delay.meets(tolerance);
}

/// By Little's law.
BoundedValue delay_of(const Cell& cell, const BoundedValue& number, const BoundedValue& admitted) {
  return quotient(number, {cell.nrt.rate * admitted.value, cell.nrt.rate * admitted.error_bound});
}

TransferMeasures solve_by_lines(const Cell& cell, const Qbd& chain, const SolveOptions& options) {
  SolveSummary summary;
  const auto mean_above = [&](std::uint32_t level, double share) {
    SolveOptions own = options;
    own.tolerance *= share;
    const std::size_t iterations = summary.iterations;
    MeanExcess result = solve_mean_excess(chain, std::vector(chain.phases->size(), level), own);
    if (summary.outcome == Outcome::not_run || summary.solved())
      summary = std::move(result.summary);
    summary.iterations = iterations + result.summary.iterations;
    return result.mean;
  };
  const BoundedValue number = mean_above(0, share_of_tolerance);
  // The blocking is at most the mean number over the places. Near 1 it needs more digits, since the
  // delay divides by what it lacks.
  const double most_blocking = std::min(number.value / cell.nrt.max_calls, 1 - 1e-6);
  const double odds = most_blocking / (1 - most_blocking);
  const BoundedValue blocking =
      mean_above(cell.nrt.max_calls - 1, share_of_tolerance / (odds > 0.5 ? odds : 0.5));
  return {blocking, number, delay_of(cell, number, {1 - blocking.value, blocking.error_bound}),
          summary};
}

/// The rewards are the level, whether it is the top, and whether it is not.
DistributionRequest request_for(std::size_t states, std::size_t top) {
  DistributionRequest request{.rewards = std::vector<Reward>(3)};
  for (Reward& reward : request.rewards) reward.values.resize(states);
  for (std::size_t own = 0; own < states; ++own) {
    const std::size_t level = own % (top + 1);
    request.rewards[0].values[own] = static_cast<double>(level);
    request.rewards[level == top ? 1 : 2].values[own] = 1;
  }
  return request;
}

DistributionResult solve_levels(const Qbd& chain, std::size_t top, const SolveOptions& options) {
  const PhaseProcess& phases = *chain.phases;
  const std::size_t states = phases.size() * (top + 1);
  const auto list_row = [&](StateIndex state, auto& out) { chain.list_row(top, state, out); };
  if (!phases.is_spread()) {
    return solve_steady_state(SparseGenerator::assemble(states, list_row), request_for(states, top),
                              options);
  }
  const Partition partition = phases.communicator().partition_of(states);
  SpreadDistributionResult own =
      solve_steady_state(SpreadChain::assemble_together(phases.communicator(), partition, list_row),
                         request_for(states, top), options);
  return {.summary = std::move(own.summary), .rewards = std::move(own.rewards)};
}

double transitions_of(const PhaseProcess& phases) {
  return static_cast<double>(phases.communicator().sum(phases.generator.transitions()));
}

TransferMeasures solve_as_sparse(const Cell& cell, const Qbd& chain, SolveOptions options) {
  const std::size_t top = cell.nrt.max_calls;
  const auto size = static_cast<double>(chain.phases->total() * (top + 1));
  const double transitions = transitions_of(*chain.phases) * static_cast<double>(top + 1);
  const auto ranks = static_cast<double>(chain.phases->communicator().size());
  const double kept =
      (SparseGenerator::bytes_needed(size, transitions + 2 * size) + 3 * sizeof(double) * size) /
      ranks;
  constexpr double seconds_for_a_transition = 2e-6;
  check_cost_together("the chain", {size, kept, seconds_for_a_transition * transitions / ranks},
                      options);
  options.reserve(kept);
  options.tolerance *= share_of_tolerance;

  DistributionResult result = solve_levels(chain, top, options);
  return {result.rewards[1], result.rewards[0],
          delay_of(cell, result.rewards[0], result.rewards[2]), std::move(result.summary)};
}

/// Lines are faster. The solvers of plain chains need no distribution of the phases, and take over
/// if a measure is too near 0 or 1 for the other bound.
void solve_either_way(const Cell& cell, const RealTimeSide& side, const SolveOptions& options,
                      TransferMeasures& best) {
  const Qbd chain = transfer_chain(cell, side);
  const bool suits_lines = options.solver == Solver::automatic ||
                           options.solver == Solver::direct || options.solver == Solver::iterative;
  if (!suits_lines || !side.has_distribution) {
    best = solve_as_sparse(cell, chain, options);
    return;
  }
  best = solve_by_lines(cell, chain, options);
  if (meets(best, options.tolerance) || best.summary.outcome == Outcome::out_of_memory) return;
  TransferMeasures second = solve_as_sparse(cell, chain, options);
  second.summary.choice = fmt::format("{} missed the tolerance", best.summary.method);
  for (const auto measure :
       {&TransferMeasures::blocking, &TransferMeasures::number, &TransferMeasures::delay}) {
    if ((best.*measure).error_bound < (second.*measure).error_bound)
      second.*measure = best.*measure;
  }
  best = std::move(second);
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
  const double own = phases / static_cast<double>(options.communicator().size());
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
    check_cost_of_transfers(cell, phases, transitions_of(side.phases) / phases, options);
    solve_either_way(cell, side, options, measures);
    const bool is_met = meets(measures, options.tolerance);
    if (is_met || measures.summary.outcome != Outcome::out_of_memory) {
      measures.summary.conclude(is_met, options);
    }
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
