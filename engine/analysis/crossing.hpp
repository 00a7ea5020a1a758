// Where a function that never rises, and is known only within bounds, falls to a level.
#pragma once

#include <functional>
#include <limits>
#include <vector>

#include "engine/core/solve_summary.hpp"

namespace sojourn {

/// A function f >= 0 that never rises. Each value may cost a solve.
struct FallingFunction {
  struct Reading {
    BoundedValue value;
    /// At a step: the limit from the left.
    BoundedValue just_before;
    /// Ascending: places around this one where f jumps.
    std::vector<double> steps;
  };

  std::function<Reading(double x)> at;
  /// The crossing is known to lie above `low`, which is not negative, and not above `high`.
  double low = 0;
  double high = std::numeric_limits<double>::infinity();
  /// Whether even x f(x) never rises. One value near the level then encloses the crossing.
  bool falls_like_reciprocal = false;
};

struct CrossingGuess {
  double place = 0;
  /// The slope is that of log f against log(x - low).
  double slope = -1;
};

struct Crossing {
  /// Its bound is as sure as those of the readings. It is unknown if nothing encloses it.
  BoundedValue place;
  /// For a further search.
  CrossingGuess guess;
  int readings = 0;
};

/// The least x with f(x) <= level. Interpolation only proposes where to read: the bound reaches
/// from a place where f is surely above the level to one where it surely is not. The search ends
/// when that meets the tolerance, the readings are too coarse to narrow it, or one is unknown.
Crossing find_crossing(const FallingFunction& function, double level, CrossingGuess guess,
                       double tolerance);

}  // namespace sojourn
