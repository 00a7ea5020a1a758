#pragma once

#include <cstdint>
#include <limits>

#include "engine/rounding.hpp"

namespace sojourn::stationary {

/// A number that is not negative, has the digits of a long double, and neither overflows nor
/// underflows.
class UnboundedReal {
 public:
  UnboundedReal() = default;
  explicit UnboundedReal(long double value) : UnboundedReal(value, 0) {}

  UnboundedReal operator*(const UnboundedReal& other) const {
    return {mantissa_ * other.mantissa_, exponent_ + other.exponent_};
  }
  UnboundedReal operator/(const UnboundedReal& other) const {
    return {mantissa_ / other.mantissa_, exponent_ - other.exponent_};
  }

  UnboundedReal& operator+=(const UnboundedReal& other) {
    // Two steps of the exponent leave the smaller term far below the last digit.
    const std::int64_t lead = exponent_ - other.exponent_;
    if (lead == 0) {
      *this = {mantissa_ + other.mantissa_, exponent_};
    } else if (lead == 1) {
      *this = {mantissa_ + other.mantissa_ / base, exponent_};
    } else if (lead == -1) {
      *this = {mantissa_ / base + other.mantissa_, other.exponent_};
    } else if (lead < 0) {
      *this = other;
    }
    return *this;
  }

  bool is_zero() const { return mantissa_ == 0; }

  /// What is far outside the range of a double becomes 0 or infinite.
  long double narrowed() const {
    long double value = mantissa_;
    for (std::int64_t e = exponent_; e < 0 && value > 0; ++e) value /= base;
    return exponent_ > 0 ? std::numeric_limits<long double>::infinity() : value;
  }

 private:
  static constexpr long double root_of_base = [] {
    long double power = 1;
    for (int i = 0; i < std::numeric_limits<long double>::max_exponent / 8; ++i) power *= 2;
    return power;
  }();
  static constexpr long double base = root_of_base * root_of_base;
  static constexpr std::int64_t exponent_of_zero = std::numeric_limits<std::int64_t>::min() / 4;

  UnboundedReal(long double mantissa, std::int64_t exponent) {
    if (!(mantissa > 0) || mantissa > std::numeric_limits<long double>::max()) return;
    for (; mantissa >= root_of_base; ++exponent) mantissa /= base;
    for (; mantissa < 1 / root_of_base; --exponent) mantissa *= base;
    mantissa_ = mantissa;
    exponent_ = exponent;
  }

  /// The value is mantissa_ * base^exponent_.
  long double mantissa_ = 0;
  std::int64_t exponent_ = exponent_of_zero;
};

}  // namespace sojourn::stationary

template <>
inline constexpr double sojourn::unit_roundoff<sojourn::stationary::UnboundedReal> =
    sojourn::unit_roundoff<long double>;
