#include "generators/rt_nrt/real_time_side.hpp"

#include "engine/analysis/cost.hpp"
#include "engine/analysis/qbd/as_sparse.hpp"
#include "engine/core/vectors.hpp"

namespace sojourn::rt_nrt {

RealTimeSide::RealTimeSide(SparseGenerator generator, Lattice lattice, std::vector<double> used)
    : phases{.generator = std::move(generator), .lattice = std::move(lattice)},
      used_channels(std::move(used)) {}

RealTimeSide::RealTimeSide(const CallPhases& calls, const Context& context) {
  phases.generate(calls.size(), context, std::bind_front(&CallPhases::lattice, &calls),
                  std::bind_front(&CallPhases::list_row, &calls));
  used_channels = reward(calls, std::bind_front(&CallPhases::used_channels, &calls)).values;
}

Reward RealTimeSide::reward(const CallPhases& calls, const EventModel::Function& earned_in) const {
  Reward reward{std::vector<double>(phases.size())};
  for_each_entry(phases.size(), [&](std::size_t own) {
    reward.values[own] = earned_in(calls.state(phases.number_of(own)));
  });
  return reward;
}

Solution RealTimeSide::solve(std::vector<Reward> rewards, double tolerance,
                             const SolveOptions& options) {
  Solution result =
      solve_phases(phases, std::move(rewards), options.with_tolerance(tolerance), has_distribution);
  // The message then quotes the user's tolerance.
  if (!result.summary.solved()) result.summary.conclude(false, {.tolerance = options.tolerance});
  return result;
}

double check_cost_of_calls(const Cell& cell, const SolveOptions& options) {
  const auto [phases, transitions, dimensions] = CallPhases::size_of(cell);
  const double rewards = 2 * static_cast<double>(cell.rt.size());
  const double own = phases * share_of_a_rank(options);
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
