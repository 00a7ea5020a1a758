// The wider floating-point types that a solver moves on to when doubles cannot prove its result.
#pragma once

#include <string_view>
#include <type_traits>

#include "engine/core/rounding.hpp"

namespace sojourn {

#ifdef __SIZEOF_FLOAT128__
/// IEEE binary128, in software. Only its arithmetic is used, so it needs no further library.
__extension__ using Quad = __float128;
template <>
inline constexpr double unit_roundoff<Quad> = 0x1p-113;
#define SOJOURN_FOR_EACH_PRECISION(apply) apply(double) apply(long double) apply(Quad)
#else
using Quad = long double;
#define SOJOURN_FOR_EACH_PRECISION(apply) apply(double) apply(long double)
#endif

template <class Real>
constexpr std::string_view precision_name() {
  if (std::is_same_v<Real, double>) return "double";
  return std::is_same_v<Real, long double> ? "extended" : "quadruple";
}

/// The absolute value as a double, which is precise enough for any bound.
template <class Real>
double magnitude(Real value) {
  return __builtin_fabs(static_cast<double>(value));
}

}  // namespace sojourn
