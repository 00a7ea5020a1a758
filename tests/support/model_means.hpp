#pragma once

#include "engine/analysis/stationary/steady_state.hpp"
#include "engine/chain/state_space.hpp"

namespace sojourn::test {

/// Gives the stationary means of the model's rewards, with no use of its structure.
inline Solution solve_model(const EventModel& model, double tolerance) {
  const Chain chain = build_chain(model, {});
  DistributionRequest request{chain.start};
  for (const RewardStructure& structure : chain.rewards)
    request.rewards.push_back(structure.reward);
  return solve_steady_state(chain.generator, request, {.tolerance = tolerance});
}

}  // namespace sojourn::test
