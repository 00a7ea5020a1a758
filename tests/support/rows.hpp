// Picks one row out of a method's result.
#pragma once

#include <algorithm>
#include <string_view>

#include "models/method_result.hpp"
#include "tests/support/catch.hpp"

namespace sojourn::test {

/// The first row of that measure, or that of one part.
inline Estimate row_in(const MethodResult& result, std::string_view measure,
                       std::string_view of = {}) {
  const auto row = std::ranges::find_if(result.estimates, [&](const Estimate& estimate) {
    return estimate.measure == measure && (of.empty() || estimate.of == of);
  });
  CAPTURE(measure, of);
  REQUIRE(row != result.estimates.end());
  return *row;
}

inline double value_in(const MethodResult& result, std::string_view measure,
                       std::string_view of = {}) {
  const Estimate row = row_in(result, measure, of);
  CAPTURE(measure, of, row.note);
  REQUIRE(row.value);
  return *row.value;
}

inline BoundedValue bounded_in(const MethodResult& result, std::string_view measure,
                               std::string_view of = {}) {
  const double value = value_in(result, measure, of);
  const ErrorBound bound = row_in(result, measure, of).bound.value();
  return {value, bound.size, bound.kind};
}

}  // namespace sojourn::test
