#include "generators/rt_nrt/real_time_side.hpp"

#include <cmath>

#include "engine/stationary/long_run.hpp"
#include "generators/reach.hpp"

namespace sojourn::rt_nrt {

RealTimeSide::RealTimeSide(SparseGenerator generator, Lattice lattice, std::vector<double> used)
    : phases{.generator = std::move(generator), .lattice = std::move(lattice)},
      used_channels(std::move(used)) {}

RealTimeSide::RealTimeSide(const CallPhases& calls)
    : phases{.generator = SparseGenerator::assemble(
                 calls.size(), [&](StateIndex phase, auto& out) { calls.list_row(phase, out); }),
             .lattice = calls.lattice()},
      used_channels(reward([&](std::size_t phase) { return calls.used_channels(phase); }).values) {}

Reward RealTimeSide::reward(const std::function<double(std::size_t)>& earned_in) const {
  Reward reward{std::vector<double>(phases.size())};
  for (std::size_t phase = 0; phase < phases.size(); ++phase) {
    reward.values[phase] = earned_in(phase);
  }
  return reward;
}

LawResult RealTimeSide::solve(std::vector<Reward> rewards, double tolerance,
                              const SolveOptions& options) {
  // The transfers' solver needs every phase's probability to this many digits.
  constexpr double needed_of_the_law = 1e-5;
  SolveOptions own = options;
  own.tolerance = std::min(tolerance, needed_of_the_law);
  LawResult result =
      solve_long_run(phases.generator, {.rewards = std::move(rewards), .every_state = true}, own);
  check_finished(result.summary);
  // The message then quotes the user's tolerance.
  if (!result.summary.solved()) result.summary.conclude(false, options);
  if (result.summary.solved() && std::ranges::min(result.law) > negligible) {
    phases.log_law.resize(phases.size());
    std::ranges::transform(result.law, phases.log_law.begin(),
                           [](double p) { return std::log(p); });
  }
  return result;
}

double check_reach_of_calls(const Cell& cell, const SolveOptions& options) {
  const auto [phases, transitions, dimensions] = CallPhases::size_of(cell);
  const double rewards = 2 * static_cast<double>(cell.rt.size());
  const double kept =
      SparseGenerator::bytes_needed(phases, phases * transitions) +
      phases * (dimensions * sizeof(std::uint32_t) + (rewards + 3) * sizeof(double));
  constexpr double bytes_to_solve_a_phase = 200;
  constexpr double seconds_for_a_transition = 2e-6;
  check_reach("the calls' chain",
              {.states = phases,
               .bytes = 1.5 * kept + bytes_to_solve_a_phase * phases,
               .seconds = seconds_for_a_transition * phases * transitions},
              options);
  return kept;
}

}  // namespace sojourn::rt_nrt
