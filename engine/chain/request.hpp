// What is asked of a finite chain's stationary or transient distribution.
#pragma once

#include <vector>

#include "engine/chain/sparse_generator.hpp"

namespace sojourn {

struct StateWeight {
  StateIndex state;
  double weight;
};

/// What each state earns per unit of time. A label is a reward of 0 or 1.
struct Reward {
  /// One for each state, of either sign. The bounds allow each `roundings_in_a_rate` roundings.
  std::vector<double> values;
  /// Empty, or each value's further absolute uncertainty, as when it is a sum that cancelled.
  std::vector<double> uncertainties;
};

struct DistributionRequest {
  /// Where the chain starts. The weights are positive, and are scaled to add up to 1.
  std::vector<StateWeight> start{{0, 1}};
  /// They are given for the own states. The mean of each must meet the relative tolerance.
  std::vector<Reward> rewards;
  /// Whether every state's probability must meet the relative tolerance too.
  bool every_state = false;
};

std::vector<StateIndex> states_of(std::span<const StateWeight> start);

/// The rewards of some of the own states, in the order given.
std::vector<Reward> restricted(std::span<const Reward> rewards, std::span<const StateIndex> states);

/// Throws InputError unless the start and the rewards fit the chain.
void check_request(const DistributionRequest& request, const SparseGenerator& chain);

}  // namespace sojourn
