#include "generators/rt_nrt/exact.hpp"

#include <optional>

#include "generators/rt_nrt/transfers.hpp"

namespace sojourn::rt_nrt {

MethodResult exact_measures(const Cell& cell, const SolveOptions& options) {
  SolveOptions own = options;
  std::optional<RealTimeSide> side;
  Solution distribution{.rewards = std::vector<BoundedValue>(2 * cell.rt.size())};
  within_limits(distribution.summary, [&] {
    own.reserve(check_cost_of_calls(cell, options));
    const CallPhases calls(cell);
    RealTimeSide built(calls, options);
    std::vector<Reward> rewards;
    for (std::size_t k = 0; k < cell.rt.size(); ++k) {
      rewards.push_back(
          built.reward(calls, [&](const auto& state) { return calls.lost_batches(state, k); }));
      rewards.push_back(
          built.reward(calls, [&](const auto& state) { return calls.offered_batches(state, k); }));
    }
    // A blocking is a quotient of two of these.
    distribution = built.solve(std::move(rewards), 0.45 * options.tolerance, own);
    side = std::move(built);
  });

  MethodResult result{.solves = {{"rt", distribution.summary}}};
  for (std::size_t k = 0; k < cell.rt.size(); ++k) {
    const BoundedValue blocking =
        quotient(distribution.rewards[2 * k], distribution.rewards[2 * k + 1]);
    result.estimates.push_back(exact_estimate("rt_blocking", cell.rt[k].name, blocking,
                                              distribution.summary, options.tolerance));
  }
  add_rows(
      side ? solve_transfers(cell, *side, own) : TransferMeasures{.summary = distribution.summary},
      options.tolerance, result);
  return result;
}

}  // namespace sojourn::rt_nrt
