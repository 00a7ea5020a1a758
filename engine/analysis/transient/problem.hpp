// What the methods for the transient distribution have in common. Each throws LimitError if it
// reaches nothing.
#pragma once

#include <cmath>
#include <cstddef>
#include <span>

#include "engine/analysis/solution.hpp"
#include "engine/chain/sparse_generator.hpp"
#include "engine/core/rounding.hpp"
#include "engine/core/solve_options.hpp"

namespace sojourn::transient {

/// A rounding in `long double`, counted in roundings of `double`.
inline constexpr double long_rounding = unit_roundoff<long double> / unit_roundoff<double>;

/// The roundings in a rate times a time: the rate's own, one for reading the time, and one for
/// adding up the rates into states that were merged.
inline constexpr double roundings_in_a_scaled_rate = roundings_in_a_rate + 2;

/// Results below this are set to 0, for subnormal numbers are slow and inexact.
inline constexpr double smallest_kept = 1e-300;

inline double flushed(double x) { return std::abs(x) < smallest_kept ? 0 : x; }

/// Up to this many jumps of the fastest state, no chain counts as stiff.
inline constexpr double few_jumps = 1e5;

/// The roundings of reading a reward and of a single step already exceed anything tighter.
inline constexpr double tightest_tolerance = 1e-14;
/// Throws LimitError for a tolerance below that.
void check_tolerance(double tolerance);

/// Throws InputError for a time that is negative or not finite.
void check_time(double time);

/// The largest exit rate. Throws InputError if it is too large to compute with.
double fastest_rate(const SparseGenerator& generator);

/// The distribution at time 0.
Enclosure start_distribution(std::span<const StateWeight> start, std::size_t states);

/// A chain whose states can all be reached, and what is asked of it.
struct Problem {
  const SparseGenerator& generator;
  const DistributionRequest& request;
  const SolveOptions& options;
  double time;
  double fastest;

  /// The mean number of jumps that the fastest state would make.
  double jumps() const { return fastest * time; }
  double size() const { return static_cast<double>(generator.states() + generator.transitions()); }
  /// The worst bound on what was asked, as a multiple of the one wanted.
  double error_ratio(const Enclosure& enclosure) const {
    Goal goal = Goal::of(request, options.tolerance);
    goal.allows_cancellation = false;
    return goal.error_ratio(enclosure);
  }
};

}  // namespace sojourn::transient
