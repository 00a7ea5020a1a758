#include "generators/rt_nrt/exact.hpp"

#include <optional>

#include "engine/analysis/cost.hpp"
#include "engine/linear/backend.hpp"
#include "generators/rt_nrt/transfers.hpp"

namespace sojourn::rt_nrt {
namespace {

MethodResult solve_cell(const Cell& cell, const SolveOptions& options) {
  SolveOptions own = options;
  std::optional<RealTimeSide> side;
  DistributionResult distribution{.rewards = std::vector<BoundedValue>(2 * cell.rt.size())};
  within_limits(distribution.summary, [&] {
    own.reserve(check_cost_of_calls(cell, options));
    const CallPhases calls(cell);
    RealTimeSide built(calls, options.ranks);
    std::vector<Reward> rewards;
    for (std::size_t k = 0; k < cell.rt.size(); ++k) {
      rewards.push_back(built.reward([&](std::size_t p) { return calls.lost_batches(p, k); }));
      rewards.push_back(built.reward([&](std::size_t p) { return calls.offered_batches(p, k); }));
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

}  // namespace

MethodResult exact_measures(const Cell& cell, const SolveOptions& options) {
  MethodResult result;
  options.communicator().together("a cell", [&] { result = solve_cell(cell, options); });
  return result;
}

}  // namespace sojourn::rt_nrt
