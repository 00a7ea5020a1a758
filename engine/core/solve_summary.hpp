#pragma once

#include <cmath>
#include <cstddef>
#include <functional>
#include <limits>
#include <span>
#include <string>
#include <vector>

#include "engine/core/solve_options.hpp"

namespace sojourn {

enum class BoundKind {
  proved,      ///< rests on a theorem whose conditions were checked, with rounding allowed for
  estimated,   ///< extrapolated, with a safety factor
  confidence,  ///< the half-width of a 95% interval
};

/// Doubles lose their relative precision near this size, so a value known to be smaller counts as
/// meeting any tolerance.
inline constexpr double negligible = 1e-280;

/// A value and a bound on its absolute error. It claims nothing until it has been filled in.
struct BoundedValue {
  double value = std::numeric_limits<double>::quiet_NaN();
  double error_bound = std::numeric_limits<double>::infinity();
  BoundKind kind = BoundKind::estimated;

  bool is_known() const { return std::isfinite(value) && std::isfinite(error_bound); }

  bool meets(double tolerance) const {
    return is_known() && (error_bound <= tolerance * (std::abs(value) - error_bound) ||
                          std::abs(value) + error_bound <= negligible);
  }
};

bool all_meet(std::span<const BoundedValue> values, double tolerance);

/// Replaces a value by another that is known and has the smaller bound, and returns whether it did.
bool keep_tighter(BoundedValue& value, const BoundedValue& other);

/// Replaces each value by its counterpart among `others` if that has the smaller bound. Returns
/// whether any was replaced. Missing values count as unknown.
bool keep_tighter(std::vector<BoundedValue>& values, std::span<const BoundedValue> others);

/// How a solve went. It reads as a failure until a solver has filled it in.
struct [[nodiscard]] SolveSummary {
  Outcome outcome = Outcome::not_run;
  /// The method that gave the result.
  std::string method;
  /// Why that method was used, with any that were tried before it.
  std::string choice;
  /// For any outcome but `solved`: what stopped the solve, and what it would need.
  std::string message = "no solver has run";
  /// The states that were worked on, after truncation.
  std::size_t states = 0;
  std::size_t iterations = 0;
  double seconds = 0;

  bool solved() const { return outcome == Outcome::solved; }

  /// Records the end of a solve that met the tolerance, ran out of time, or could get no further.
  void conclude(bool met_tolerance, const SolveOptions& options);

  /// Takes over the method and the size of a later solve, and adds its iterations. The choice
  /// becomes `setting`, followed by that solve's own.
  void follow_with(const SolveSummary& later, const std::string& setting);
  void record(const LimitError& limit) { outcome = limit.outcome(), message = limit.what(); }
  /// Throws LimitError if the solve met a limit other than the tolerance.
  void check_finished() const;

  /// One line for a person.
  std::string brief() const;
};

/// Runs `solve`, which fills in `summary` but for its time, and records a limit that it throws.
void within_limits(SolveSummary& summary, const std::function<void()>& solve);

}  // namespace sojourn
