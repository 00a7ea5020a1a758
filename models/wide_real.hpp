#pragma once

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <numbers>

namespace sojourn {

/// A number that is not negative, with the digits of a double and no limit on its size: weights
/// such as a^n / n! pass 1e308 in any large system. Each operation rounds once, like a double's.
/// The exponent moves in large steps, so that most operations leave it alone.
class WideReal {
 public:
  WideReal() = default;
  /// `value` must be finite and not negative.
  explicit WideReal(double value) : WideReal(value, 0) {}

  bool is_zero() const { return digits_ == 0; }

  /// Underflows to 0 and overflows to infinity.
  double to_double() const {
    return std::ldexp(digits_, step_bits * static_cast<int>(std::clamp<Steps>(steps_, -4, 4)));
  }

  double log() const {
    return std::log(digits_) + static_cast<double>(steps_) * (step_bits * std::numbers::ln2);
  }

  friend WideReal operator*(WideReal a, WideReal b) {
    return {a.digits_ * b.digits_, a.steps_ + b.steps_};
  }

  friend WideReal operator/(WideReal a, WideReal b) {
    return {a.digits_ / b.digits_, a.steps_ - b.steps_};
  }

  friend WideReal operator+(WideReal a, WideReal b) {
    if (a.steps_ == b.steps_) return {a.digits_ + b.digits_, a.steps_};
    if (a.steps_ < b.steps_) std::swap(a, b);
    // Two steps apart, the smaller is far below the last digit of the larger.
    return a.steps_ - b.steps_ > 1 ? a : WideReal{a.digits_ + b.digits_ / step, a.steps_};
  }

  WideReal& operator+=(WideReal other) { return *this = *this + other; }

 private:
  using Steps = std::int64_t;
  static constexpr int step_bits = 512;
  static constexpr double step = 0x1p512;
  /// Makes zero the smaller term of every sum.
  static constexpr Steps steps_of_zero = -(Steps{1} << 60);

  WideReal(double digits, Steps steps) : digits_(digits), steps_(steps) {
    if (digits_ == 0) {
      steps_ = steps_of_zero;
      return;
    }
    for (; digits_ >= 0x1p256 && std::isfinite(digits_); ++steps_) digits_ /= step;
    for (; digits_ < 0x1p-256; --steps_) digits_ *= step;
  }

  /// The value is digits_ * step^steps_.
  double digits_ = 0;
  Steps steps_ = steps_of_zero;
};

}  // namespace sojourn
