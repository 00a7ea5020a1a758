#include "engine/chain/request.hpp"

#include <fmt/core.h>

#include <cmath>

namespace sojourn {

std::vector<StateIndex> states_of(std::span<const StateWeight> start) {
  std::vector<StateIndex> states(start.size());
  std::ranges::transform(start, states.begin(), &StateWeight::state);
  return states;
}

std::vector<Reward> restricted(std::span<const Reward> rewards,
                               std::span<const StateIndex> states) {
  std::vector<Reward> parts;
  for (const Reward& reward : rewards) {
    Reward& part = parts.emplace_back();
    for (const StateIndex state : states) {
      part.values.push_back(reward.values[state]);
      if (!reward.uncertainties.empty()) part.uncertainties.push_back(reward.uncertainties[state]);
    }
  }
  return parts;
}

void check_request(const DistributionRequest& request, const SparseGenerator& chain) {
  const std::size_t states = chain.states();
  if (request.start.empty()) throw InputError("the chain needs a state to start in");
  for (const auto& [state, weight] : request.start) {
    if (state >= states) {
      throw InputError(
          fmt::format("the start is state {}, but there are only {} states", state, states));
    }
    if (!(weight > 0) || !std::isfinite(weight)) {
      throw InputError(fmt::format("the start's weight for state {} must be positive", state));
    }
  }
  for (const auto& [values, uncertainties] : request.rewards) {
    const bool fits = values.size() == chain.own_states() &&
                      (uncertainties.empty() || uncertainties.size() == chain.own_states());
    if (!fits || !std::ranges::all_of(values, [](double v) { return std::isfinite(v); }) ||
        !std::ranges::all_of(uncertainties, [](double u) { return u >= 0; })) {
      throw InputError(fmt::format("a reward needs a finite value for each of {} states", states));
    }
  }
}

}  // namespace sojourn
