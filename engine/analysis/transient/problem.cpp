#include "engine/analysis/transient/problem.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "engine/core/errors.hpp"
#include "engine/core/parallel.hpp"

namespace sojourn::transient {

void check_tolerance(double tolerance) {
  if (tolerance >= tightest_tolerance) return;
  throw LimitError(
      Outcome::tolerance_missed,
      fmt::format("the tolerance {:g} is beyond double precision; it must be at least {:g}",
                  tolerance, tightest_tolerance));
}

void check_time(double time) {
  if (time >= 0 && std::isfinite(time)) return;
  throw InputError(fmt::format("the time is {}, but must be finite and not negative", time));
}

double fastest_rate(const SparseGenerator& generator) {
  const auto fastest_in_block = [&](std::size_t begin, std::size_t end) {
    double fastest = 0;
    for (std::size_t i = begin; i < end; ++i) fastest = std::max(fastest, generator.exit_rate(i));
    return fastest;
  };
  const double fastest =
      reduce_blocks(generator.states(), light_block, 0.0, fastest_in_block, worse);
  if (std::isfinite(2 * fastest)) return fastest;
  throw InputError(
      "a state's rates add up to more than a double can hold; choose a smaller unit of time");
}

Enclosure start_distribution(std::span<const StateWeight> start, std::size_t states) {
  std::vector<StateWeight> sorted(start.begin(), start.end());
  std::ranges::stable_sort(sorted, {}, &StateWeight::state);
  long double total = 0;
  for (const StateWeight& entry : sorted) total += entry.weight;
  Enclosure estimate{.distribution = std::vector<double>(states)};
  long double weight = 0;
  for (const StateWeight& entry : sorted) {
    weight = (estimate.distribution[entry.state] == 0 ? 0 : weight) + entry.weight;
    estimate.distribution[entry.state] = static_cast<double>(weight / total);
  }
  if (start.size() > 1) {
    const auto additions = static_cast<double>(2 * start.size());
    estimate.relative = rounding_error(2 * roundings_in_a_rate + 1 + additions * long_rounding);
    estimate.absolute = smallest_kept;
  }
  return estimate;
}

}  // namespace sojourn::transient
