// What is asked of a finite chain's distribution, in the long run or at a time, and what comes
// back.
#pragma once

#include <vector>

#include "engine/chain/sparse_generator.hpp"
#include "engine/core/solve_summary.hpp"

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
  /// The mean of each must meet the relative tolerance.
  std::vector<Reward> rewards;
  /// Whether every state's probability must meet the relative tolerance too.
  bool every_state = false;
};

/// The bounds hold whatever the outcome. If nothing was reached, `law` is empty and they are
/// infinite.
struct [[nodiscard]] DistributionResult {
  SolveSummary summary;
  /// No entry is negative.
  std::vector<double> distribution;
  /// The sum of the distribution. Its bound is on the sum of the entries' absolute errors.
  BoundedValue mass;
  /// One for each reward of the request.
  std::vector<BoundedValue> rewards;
  /// In the long run: the closed classes of the whole chain. With several, the start matters.
  std::size_t closed_classes = 0;
};

}  // namespace sojourn
