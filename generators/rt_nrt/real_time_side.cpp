#include "generators/rt_nrt/real_time_side.hpp"

#include <cmath>

#include "engine/analysis/cost.hpp"
#include "engine/analysis/stationary/spread_steady_state.hpp"
#include "engine/analysis/stationary/steady_state.hpp"
#include "engine/linear/backend.hpp"

namespace sojourn::rt_nrt {
namespace {

DistributionResult distribution_of(const PhaseProcess& phases, const DistributionRequest& request,
                                   const SolveOptions& options) {
  if (!phases.is_spread()) return solve_steady_state(phases.generator, request, options);
  const SpreadChain rows = SpreadChain::assemble_together(
      phases.communicator(), phases.spread.partition,
      [&](StateIndex number, auto& out) { phases.list_row(phases.place_of(number), out); });
  SolveOptions own = options;
  own.reserve(phases.communicator().max(rows.own_bytes()));
  SpreadDistributionResult result = solve_steady_state(rows, request, own);
  return std::move(static_cast<DistributionResult&>(result));
}

}  // namespace

RealTimeSide::RealTimeSide(SparseGenerator generator, Lattice lattice, std::vector<double> used)
    : phases{.generator = std::move(generator), .lattice = std::move(lattice)},
      used_channels(std::move(used)) {}

RealTimeSide::RealTimeSide(const CallPhases& calls, const Communicator* ranks) {
  phases.assemble({ranks, Partition::even(calls.size(), ranks == nullptr ? 1 : ranks->size())},
                  std::bind_front(&CallPhases::list_row, &calls));
  phases.lattice = calls.lattice(phases.first_number(), phases.first_number() + phases.size());
  phases.add_ghosts(phases.lattice.coordinates, phases.lattice.dimensions);
  used_channels = reward([&](std::size_t phase) { return calls.used_channels(phase); }).values;
}

Reward RealTimeSide::reward(const std::function<double(std::size_t)>& earned_in) const {
  Reward reward{std::vector<double>(phases.size())};
  for (std::size_t phase = 0; phase < phases.size(); ++phase) {
    reward.values[phase] = earned_in(phases.number_of(phase));
  }
  return reward;
}

DistributionResult RealTimeSide::solve(std::vector<Reward> rewards, double tolerance,
                                       const SolveOptions& options) {
  // The transfers' solver needs every phase's probability to this many digits.
  constexpr double needed_of_the_distribution = 1e-5;
  SolveOptions own = options;
  own.tolerance = std::min(tolerance, needed_of_the_distribution);
  DistributionResult result =
      distribution_of(phases, {.rewards = std::move(rewards), .every_state = true}, own);
  result.summary.check_finished();
  // The message then quotes the user's tolerance.
  if (!result.summary.solved()) result.summary.conclude(false, {.tolerance = options.tolerance});
  const auto has_digits = [](double p) { return p > negligible; };
  has_distribution = phases.communicator().all(
      result.summary.solved() && std::ranges::all_of(result.distribution, has_digits));
  if (has_distribution) {
    phases.log_distribution.resize(phases.size());
    std::ranges::transform(result.distribution, phases.log_distribution.begin(),
                           [](double p) { return std::log(p); });
    phases.add_ghosts(phases.log_distribution);
  }
  return result;
}

double check_cost_of_calls(const Cell& cell, const SolveOptions& options) {
  const auto [phases, transitions, dimensions] = CallPhases::size_of(cell);
  const double rewards = 2 * static_cast<double>(cell.rt.size());
  const double own = phases / static_cast<double>(options.communicator().size());
  const double kept = SparseGenerator::bytes_needed(own, own * transitions) +
                      own * (dimensions * sizeof(std::uint32_t) + (rewards + 3) * sizeof(double));
  constexpr double bytes_to_solve_a_phase = 200;
  constexpr double seconds_for_a_transition = 2e-6;
  check_cost_together("the calls' chain",
                      {.states = phases,
                       .bytes = 1.5 * kept + bytes_to_solve_a_phase * own,
                       .seconds = seconds_for_a_transition * own * transitions},
                      options);
  return kept;
}

}  // namespace sojourn::rt_nrt
