#pragma once

#include "engine/core/precision.hpp"

namespace sojourn {

/// The relative error of a sum of `terms` products, each of a stored rate and a difference.
template <class Real>
constexpr double residual_rounding(double terms) {
  return rounding_error<Real>(terms + 4) + rounding_error(roundings_in_a_rate);
}

/// A sum of such products that knows how far it can be from its value in exact arithmetic.
template <class Real>
class CheckedSum {
 public:
  CheckedSum& operator+=(Real term) {
    sum_ += term;
    magnitudes_ += magnitude(term);
    ++terms_;
    return *this;
  }

  Real value() const { return sum_; }
  double error() const { return residual_rounding<Real>(terms_) * magnitudes_; }
  /// A bound on the absolute value of the exact sum.
  double largest() const { return magnitude(sum_) + error(); }

 private:
  Real sum_ = 0;
  double magnitudes_ = 0;
  double terms_ = 0;
};

}  // namespace sojourn
