#pragma once

#include <cmath>

#include "engine/core/solve_summary.hpp"
#include "tests/support/catch.hpp"

namespace sojourn::test {

/// Checks that a value lies within its bound of the truth, and that the bound meets the tolerance.
inline void check_bounded(const BoundedValue& x, long double truth, double tolerance = 1e-6) {
  CAPTURE(x.value, x.error_bound, truth);
  CHECK(std::abs(x.value - truth) <= x.error_bound);
  CHECK(x.meets(tolerance));
}

}  // namespace sojourn::test
