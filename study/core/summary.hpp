// How each approximation fares over a whole sweep.
#pragma once

#include <cstddef>
#include <string>
#include <vector>

#include "study/core/results.hpp"

namespace sojourn {

/// A summary covers one method and measure, over all points and parts.
struct SweepSummary {
  std::string method;
  std::string measure;
  std::size_t scored = 0;
  /// The rows without a value where a baseline has one.
  std::size_t unanswered = 0;
  /// The scored rows that err either way by more than their baseline might.
  std::size_t high = 0;
  std::size_t low = 0;
  /// These two describe the sizes of the relative errors. The percentile is by the nearest rank.
  double mean_error = 0;
  double p95_error = 0;
  /// The worst error keeps its sign.
  double worst_error = 0;
  Point worst_point;
  std::string worst_of;
  /// The baselines' time over the method's, each summed over the points at which it was scored.
  double speedup = 0;
  /// The geometric mean of the error factors, in which too low counts as much as too high.
  double mean_factor = 1;
  /// The rank is by that mean, among the methods of this measure. The closest is 1, and ties share.
  std::size_t rank = 1;
  /// The ratio to the baseline with the largest error factor, and its place.
  double worst_ratio = 1;
  Point worst_ratio_point;
  std::string worst_ratio_of;
};

/// Leaves out what was never scored.
std::vector<SweepSummary> summarise_sweep(const std::vector<PointResults>& points);

}  // namespace sojourn
