// Finds the x at which a probability f(x) meets a target: a percentile, a bandwidth or a capacity.
//
// One run tallies f at a grid of points with the same random numbers, so the estimates are monotone
// like f itself. The interval is the set of x whose own interval for f(x) holds the target. While
// the grid misses the root, or is too coarse to interpolate in, fresh runs start on a better one.
#pragma once

#include <array>
#include <functional>
#include <memory>
#include <string>
#include <vector>

#include "simulation/statistics/experiment.hpp"

namespace sojourn::simulation {

inline constexpr std::size_t grid_points = 8;
using Grid = std::array<double, grid_points>;

using GridStatistic = std::function<double(const Totals& totals, std::size_t point)>;

/// A measure that is wanted at the root, and is smooth in x.
struct MeasureAtRoot {
  std::string measure;
  std::string of;
  GridStatistic value;
};

struct Search {
  std::string measure;
  std::string of;
  /// Makes the system that tallies at these points. Its tallies are laid out alike on every grid.
  std::function<System(const Grid& grid)> system;
  GridStatistic probability;
  /// The anchor is that of a `Measure`, but here it is required.
  GridStatistic anchor;
  /// The target should be at most a half, so that the event tallied is the rarer one.
  double target = 0;
  /// This is set if the probability rises with x. The grid runs the way in which it falls.
  bool rising = false;
  /// The root lies above this, and the points are spaced evenly in log(x - floor).
  double floor = 0;
  /// The ends of the first grid, as distances from `floor`. They need not enclose the root.
  double near = 0;
  double far = 0;
  /// This optional function says whether the probability may jump between a lower and a higher x.
  std::function<bool(double, double)> may_jump;
  std::vector<MeasureAtRoot> at_root;
  /// Measures of the same runs that do not depend on x.
  std::vector<Measure> others;
};

std::unique_ptr<Experiment> search_root(Search search, StreamKey key);

}  // namespace sojourn::simulation
