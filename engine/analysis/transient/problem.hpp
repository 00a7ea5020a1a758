// What the methods for the transient distribution have in common: their problem, the form of their
// answer, and how that answer is judged.
#pragma once

#include <cmath>
#include <cstddef>
#include <limits>
#include <span>
#include <string>
#include <vector>

#include "engine/chain/distribution.hpp"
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
/// Says so.
std::string beyond_precision(double tolerance);

/// Throws InputError for a time that is negative or not finite.
void check_time(double time);

/// The largest exit rate. Throws InputError if it is too large to compute with.
double fastest_rate(const SparseGenerator& generator);

/// A distribution, with the errors |distribution[i] - truth[i]| <= relative distribution[i] +
/// errors[i] + a[i], where the a[i] add up to at most `absolute`.
struct DistributionEstimate {
  /// Empty if nothing was reached.
  std::vector<double> distribution;
  double relative = 0;
  /// May be empty.
  std::vector<double> errors;
  double absolute = 0;
  BoundKind kind = BoundKind::proved;
  std::size_t steps = 0;
  /// `solved` says only that the method ran to its end. Otherwise `message` says what stopped it.
  Outcome outcome = Outcome::solved;
  std::string message;

  double error_of(std::size_t state) const {
    return relative * distribution[state] + (errors.empty() ? 0 : errors[state]);
  }
};

/// The distribution at time 0.
DistributionEstimate start_distribution(std::span<const StateWeight> start, std::size_t states);

DistributionEstimate breakdown(std::string message);
DistributionEstimate out_of_time();
DistributionEstimate out_of_memory(double bytes_needed, const SolveOptions& options);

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
};

/// The values that were asked for, with their bounds.
struct Assessment {
  BoundedValue mass;
  std::vector<BoundedValue> rewards;
  /// The smallest tolerance that they all meet.
  double reached = std::numeric_limits<double>::infinity();
};

Assessment assess(const Problem& problem, const DistributionEstimate& estimate);

}  // namespace sojourn::transient
