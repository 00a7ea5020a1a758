// The exact distribution of a count or a delay, as its tail. docs/report.md explains the bounds.
#pragma once

#include <functional>
#include <initializer_list>
#include <string>
#include <vector>

#include "engine/core/solve_summary.hpp"

namespace sojourn {

/// The probability of a value above `at`.
struct TailPoint {
  double at;
  double probability;
  double error_bound;
};

struct Tail {
  /// Ascending in `at`.
  std::vector<TailPoint> points;
  BoundKind kind = BoundKind::estimated;
};

struct Distribution {
  /// Such as `waiting_tail`.
  std::string measure;
  std::string of;
  /// What `at` is, in words that suit an axis.
  std::string variable;
  Tail tail;
  /// Why the tail is empty.
  std::string note;
  /// Whether more time or memory would have given it.
  bool missed_limit = false;
};

using Distributions = std::vector<Distribution>;

/// No point has a larger bound, relative to its probability, and no tail goes further down.
inline constexpr double loosest_tail_bound = 0.01;
inline constexpr double deepest_tail = 1e-12;

/// Ends the tail before the first point that breaks one of those two rules. A very long one keeps
/// only evenly spread points.
Tail supported_part(Tail tail);

/// Gives each of `wanted` the supported part of its tail from `find`, or a note of the fault that
/// `find` throws.
Distributions with_tails(Distributions wanted, const std::function<std::vector<Tail>()>& find);

/// For a model that has no such distribution.
Distributions without_tails(Distributions wanted, const std::string& reason);

/// Throws LimitError if a forecast is above the patience. Both are in seconds.
void check_time_budget(double seconds, double time_budget);

/// The first of the settings, given from the deepest tail to the shortest, that is forecast to take
/// no more than a moment; else the last. Throws LimitError if that is beyond the patience.
double affordable_setting(std::initializer_list<double> settings,
                          const std::function<double(double setting)>& seconds_for,
                          double time_budget);

}  // namespace sojourn
