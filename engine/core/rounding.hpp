// The model of rounding that every proved bound uses (Higham, "Accuracy and Stability of Numerical
// Algorithms", chapter 3).
#pragma once

#include <limits>

namespace sojourn {

/// One operation on `Real` errs by at most this much, relative to its result.
template <class Real = double>
inline constexpr double unit_roundoff = static_cast<double>(std::numeric_limits<Real>::epsilon()) /
                                        2;

/// A bound on the relative error that `count` roundings can add up to.
template <class Real = double>
constexpr double rounding_error(double count) {
  const double first_order = count * unit_roundoff<Real>;
  return first_order < 1 ? first_order / (1 - first_order)
                         : std::numeric_limits<double>::infinity();
}

/// A stored rate may differ from the true one by this many roundings: those of reading it, of a few
/// products in a model's formula, and of adding up parallel transitions.
inline constexpr double roundings_in_a_rate = 4;

/// Covers the roundings made while a bound itself is added up from terms of one sign.
constexpr double rounded_up(double bound) { return bound * (1 + 1e-6); }

/// The larger of two errors. Unlike std::max, it lets no NaN pass for a small one.
constexpr double worse(double error, double other) {
  if (other <= error) return error;
  return other > error ? other : std::numeric_limits<double>::infinity();
}

}  // namespace sojourn
