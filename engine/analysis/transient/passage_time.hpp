// The time that a chain takes from its start to the first visit of a set of states.
#pragma once

#include <vector>

#include "engine/chain/request.hpp"
#include "engine/chain/sparse_generator.hpp"
#include "engine/core/solve_options.hpp"
#include "engine/core/solve_summary.hpp"

namespace sojourn {

struct PassageRequest {
  /// The weights are positive, and are scaled to add up to 1. From a target the passage takes 0.
  std::vector<StateWeight> start{{0, 1}};
  std::vector<StateIndex> targets;
  bool mean = true;
  /// The times at which the distribution function is wanted.
  std::vector<double> times;
  /// Each between 0 and 1, such as 0.95.
  std::vector<double> percentiles;
  /// How far errors in the start or the rates may have moved the distribution, near those levels.
  /// The percentiles' bounds cover it.
  double level_uncertainty = 0;
};

/// The bounds hold whatever the outcome. A time that is certainly infinite, because the targets may
/// be missed for ever, has the value infinity and the bound 0.
struct [[nodiscard]] PassageResult {
  SolveSummary summary;
  /// The probability of ever reaching a target.
  BoundedValue arrival;
  BoundedValue mean;
  /// One for each time of the request, and one for each percentile.
  std::vector<BoundedValue> distribution;
  std::vector<BoundedValue> percentiles;
};

/// Throws InputError if the request does not fit the chain.
PassageResult solve_passage(const SparseGenerator& generator, const PassageRequest& request,
                            const SolveOptions& options);

}  // namespace sojourn
