// What the intervals at the points of a grid say about the place where a falling probability meets
// its target. A place is counted in points, with fractions between them.
#pragma once

#include <array>
#include <functional>
#include <optional>

#include "simulation/statistics/search.hpp"

namespace sojourn::simulation {

struct Crossing {
  double best;
  /// The 95% interval, with the error of interpolation.
  double first;
  double last;
  /// The part of the half-width that only a finer grid can remove.
  double slack;
};

class Curve {
 public:
  static constexpr int points = grid_points;
  using Intervals = std::array<Interval, grid_points>;
  /// Says whether the probability may jump between this point and the next.
  using MayJump = std::function<bool(int point)>;

  Curve(const Intervals& intervals, double target) : intervals_(intervals), target_(target) {}

  /// The last point that is well above the target, or -1. It only guides the search, so it need
  /// not have settled.
  int last_above() const;
  /// The first point after that which is well below the target, or `points`.
  int first_below() const;

  /// Returns how far past `last_above` the target lies if the logarithm falls on as it did into
  /// that point. The result is empty unless that point has settled and the fall is steep.
  std::optional<double> cells_to_target() const;

  /// The result is empty unless both ends lie within the grid and rest on settled points.
  std::optional<Crossing> crossing(const MayJump& may_jump) const;

 private:
  bool is_unseen_below(int point) const;
  double bend_at(int point) const;
  /// Returns where the line through the values plus `side` half-widths meets the target, and the
  /// slack.
  std::optional<std::pair<double, double>> meeting(int side, const MayJump& may_jump) const;

  Intervals intervals_;
  double target_;
};

/// The place at which probabilities that are linear in their logarithm meet the target, within the
/// grid.
double place_of(const Grid& probabilities, double target);

}  // namespace sojourn::simulation
