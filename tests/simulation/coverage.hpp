#pragma once

#include <cmath>
#include <cstdint>
#include <map>
#include <string>

#include "engine/core/parallel.hpp"
#include "models/method_result.hpp"
#include "tests/support/catch.hpp"

namespace sojourn::test {

/// By "measure of".
using Truths = std::map<std::string, double>;

inline Truths truths_in(const MethodResult& exact) {
  Truths truths;
  for (const Estimate& row : exact.estimates) {
    if (row.value && !row.missed_limit) truths[row.measure + " " + row.of] = *row.value;
  }
  return truths;
}

/// The error over the half-width. Throws unless the row has both a value and a truth.
inline double miss_of(const Estimate& row, const Truths& truths) {
  const double error = std::abs(row.value.value() - truths.at(row.measure + " " + row.of));
  return error == 0 ? 0 : error / row.bound.value().size;
}

/// Checks on `simulate(seed)` for many seeds that each measure's intervals cover the truth in 95%
/// of them, less three standard deviations, and that they are not much wider than that takes.
template <class Simulate>
void check_coverage(const Truths& truths, std::size_t seeds, const Simulate& simulate) {
  std::vector<MethodResult> results(seeds);
  for_each_task(seeds, [&](std::size_t seed) { results[seed] = simulate(std::uint64_t{seed}); });
  const auto count = static_cast<double>(seeds);
  REQUIRE_FALSE(results.front().estimates.empty());
  for (std::size_t row = 0; row < results.front().estimates.size(); ++row) {
    double covered = 0;
    double covered_by_a_third = 0;
    for (const MethodResult& result : results) {
      const double miss = miss_of(result.estimates[row], truths);
      covered += miss <= 1 ? 1 / count : 0;
      covered_by_a_third += miss <= 1.0 / 3 ? 1 / count : 0;
    }
    INFO(results.front().estimates[row].measure << " " << results.front().estimates[row].of);
    CHECK(covered >= 0.95 - 3 * std::sqrt(0.95 * 0.05 / count));
    // It is 49% for an exact interval, and 81% for one twice as wide.
    CHECK(covered_by_a_third < 0.8);
  }
}

}  // namespace sojourn::test
