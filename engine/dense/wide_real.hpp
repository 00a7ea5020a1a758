// A floating-point number of unlimited exponent. Weights such as a^n / n! pass 1e308 in any large
// system, and so do the ratios of a stiff chain's probabilities.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <limits>
#include <numbers>

#include "engine/core/rounding.hpp"

namespace sojourn {

/// It is never negative, and each operation rounds once, as one on `Real` does. The exponent moves
/// in large steps, so that most operations leave it alone.
template <class Real>
class Wide {
 public:
  Wide() = default;
  /// `value` must be finite and not negative.
  explicit Wide(Real value) : Wide(value, 0) {}

  bool is_zero() const { return significand_ == 0; }
  /// Each value has one representation, so the members decide.
  bool operator==(const Wide&) const = default;

  /// The result underflows to 0 and overflows to infinity.
  Real narrowed() const {
    if (steps_ == 0) return significand_;
    return std::ldexp(significand_, step_bits * static_cast<int>(std::clamp<Steps>(steps_, -4, 4)));
  }

  Real log() const {
    return std::log(significand_) +
           static_cast<Real>(steps_) * (step_bits * std::numbers::ln2_v<Real>);
  }

  friend Wide operator*(Wide a, Wide b) {
    return {a.significand_ * b.significand_, a.steps_ + b.steps_};
  }

  friend Wide operator/(Wide a, Wide b) {
    return {a.significand_ / b.significand_, a.steps_ - b.steps_};
  }

  friend Wide operator+(Wide a, Wide b) {
    if (a.steps_ == b.steps_) return {a.significand_ + b.significand_, a.steps_};
    if (a.steps_ < b.steps_) std::swap(a, b);
    // Two steps apart, the smaller is far below the last digit of the larger.
    return a.steps_ - b.steps_ > 1 ? a : Wide{a.significand_ + b.significand_ / step, a.steps_};
  }

  Wide& operator+=(Wide other) { return *this = *this + other; }

 private:
  using Steps = std::int64_t;

  /// A product or quotient of two significands then stays within the range of `Real`.
  static constexpr int step_bits = std::numeric_limits<Real>::max_exponent / 2;
  static constexpr Real root_of_step = [] {
    Real power = 1;
    for (int bit = 0; bit < step_bits / 2; ++bit) power *= 2;
    return power;
  }();
  static constexpr Real step = root_of_step * root_of_step;
  /// This makes zero the smaller term of every sum.
  static constexpr Steps steps_of_zero = -(Steps{1} << 60);

  Wide(Real significand, Steps steps) {
    if (significand == 0) return;
    for (; significand >= root_of_step && std::isfinite(significand); ++steps) significand /= step;
    for (; significand < 1 / root_of_step; --steps) significand *= step;
    significand_ = significand;
    steps_ = steps;
  }

  /// The value is significand_ * step^steps_.
  Real significand_ = 0;
  Steps steps_ = steps_of_zero;
};

using WideDouble = Wide<double>;
using WideLongDouble = Wide<long double>;

template <class Real>
inline constexpr double unit_roundoff<Wide<Real>> = unit_roundoff<Real>;

}  // namespace sojourn
