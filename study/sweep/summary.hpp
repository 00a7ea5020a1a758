// How each approximation fares over a whole sweep.
#pragma once

#include <cstddef>
#include <string>
#include <vector>

#include "study/sweep/point_results.hpp"

namespace sojourn {

/// Of one method and measure, over all points and parts.
struct SweepSummary {
  std::string method;
  std::string measure;
  std::size_t scored = 0;
  /// The rows without a value where a baseline has one.
  std::size_t unanswered = 0;
  /// The scored rows that err either way by more than their baseline might.
  std::size_t high = 0;
  std::size_t low = 0;
  /// Of the sizes of the relative errors. The percentile is by the nearest rank.
  double mean_error = 0;
  double p95_error = 0;
  /// With its sign.
  double worst_error = 0;
  Point worst_point;
  std::string worst_of;
  /// The baselines' time over the method's, each summed over the points at which it was scored.
  double speedup = 0;
};

/// Leaves out what was never scored.
std::vector<SweepSummary> summarise_sweep(const std::vector<PointResults>& points);

}  // namespace sojourn
