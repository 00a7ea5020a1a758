// A path's exact measures at one service rate.
#pragma once

#include <cstddef>
#include <optional>
#include <vector>

#include "engine/solve_summary.hpp"
#include "generators/tandem/input.hpp"

namespace sojourn::tandem {

struct Delays {
  BoundedValue mean;
  BoundedValue percentile;
  /// One for each queue.
  std::vector<BoundedValue> departure_scvs;
};

struct DelayRequest {
  const Input* input;
  std::size_t queues;
  double service_rate;
  /// The percentile's level, if it is wanted.
  std::optional<double> level;
  /// Whether the mean and the departures must meet the tolerance. They have bounds either way.
  bool needs_means = true;
  /// Solves of this size that are still to come, for judging whether they are within reach.
  double solves = 1;
};

}  // namespace sojourn::tandem
