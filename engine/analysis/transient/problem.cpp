#include "engine/analysis/transient/problem.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <utility>

#include "engine/core/errors.hpp"
#include "engine/core/parallel.hpp"

namespace sojourn::transient {
namespace {

constexpr auto larger = [](double a, double b) { return std::max(a, b); };

/// The smallest tolerance that a value meets.
double relative_bound(double value, double bound) {
  const double size = std::abs(value);
  if (size + bound <= negligible) return 0;
  return size > bound ? rounded_up(bound / (size - bound))
                      : std::numeric_limits<double>::infinity();
}

struct Sums {
  long double value = 0;
  double magnitude = 0;
  double error = 0;
  double largest_reward = 0;

  Sums operator+(const Sums& other) const {
    return {value + other.value, magnitude + other.magnitude, error + other.error,
            std::max(largest_reward, other.largest_reward)};
  }
};

/// The mean of a reward; without values, that of the reward 1.
BoundedValue mean_of(const Reward& reward, const DistributionEstimate& estimate) {
  const std::vector<double>& distribution = estimate.distribution;
  const Sums sums =
      reduce_blocks(distribution.size(), light_block, Sums{}, [&](auto begin, auto end) {
        Sums block;
        for (std::size_t i = begin; i < end; ++i) {
          const double value = reward.values.empty() ? 1 : reward.values[i];
          const double uncertainty = reward.uncertainties.empty() ? 0 : reward.uncertainties[i];
          const double most = std::abs(value) + uncertainty;
          block = block + Sums{static_cast<long double>(distribution[i]) * value,
                               distribution[i] * std::abs(value),
                               estimate.error_of(i) * most + distribution[i] * uncertainty, most};
        }
        return block;
      });
  const std::size_t whole_blocks = distribution.size() / light_block;
  const auto terms = static_cast<double>(std::min(distribution.size(), light_block) + whole_blocks);
  const double rounding = rounding_error(roundings_in_a_rate + 1 + (terms + 2) * long_rounding);
  const double underflow = sums.largest_reward > 0 ? smallest_kept : 0;
  return {static_cast<double>(sums.value),
          rounded_up(sums.error + rounding * sums.magnitude +
                     estimate.absolute * sums.largest_reward + underflow),
          estimate.kind};
}

double worst_state(const DistributionEstimate& estimate) {
  const auto worst_in_block = [&](std::size_t begin, std::size_t end) {
    double worst = 0;
    for (std::size_t i = begin; i < end; ++i) {
      worst = worse(worst, relative_bound(estimate.distribution[i],
                                          estimate.error_of(i) + estimate.absolute));
    }
    return worst;
  };
  return reduce_blocks(estimate.distribution.size(), light_block, 0.0, worst_in_block, larger);
}

}  // namespace

std::string beyond_precision(double tolerance) {
  return fmt::format("the tolerance {:g} is beyond double precision; it must be at least {:g}",
                     tolerance, tightest_tolerance);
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
      reduce_blocks(generator.states(), light_block, 0.0, fastest_in_block, larger);
  if (std::isfinite(2 * fastest)) return fastest;
  throw InputError(
      "a state's rates add up to more than a double can hold; choose a smaller unit of time");
}

DistributionEstimate start_distribution(std::span<const StateWeight> start, std::size_t states) {
  std::vector<StateWeight> sorted(start.begin(), start.end());
  std::ranges::stable_sort(sorted, {}, &StateWeight::state);
  long double total = 0;
  for (const StateWeight& entry : sorted) total += entry.weight;
  DistributionEstimate estimate{.distribution = std::vector<double>(states)};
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

DistributionEstimate breakdown(std::string message) {
  return {.outcome = Outcome::breakdown, .message = std::move(message)};
}

DistributionEstimate out_of_time() {
  return {.outcome = Outcome::out_of_time, .message = Context().stop_reason()};
}

DistributionEstimate out_of_memory(double bytes_needed, const SolveOptions& options) {
  return {.outcome = Outcome::out_of_memory,
          .message = fmt::format("it needs {} of memory, but the limit leaves {}",
                                 format_bytes(bytes_needed), format_bytes(options.max_memory))};
}

Assessment assess(const Problem& problem, const DistributionEstimate& estimate) {
  Assessment result{.rewards = std::vector<BoundedValue>(problem.request.rewards.size())};
  if (estimate.distribution.empty()) return result;
  result.mass = mean_of({}, estimate);
  result.reached = relative_bound(result.mass.value, result.mass.error_bound);
  for (std::size_t k = 0; k < result.rewards.size(); ++k) {
    const BoundedValue mean = result.rewards[k] = mean_of(problem.request.rewards[k], estimate);
    result.reached = worse(result.reached, relative_bound(mean.value, mean.error_bound));
  }
  if (problem.request.every_state) result.reached = worse(result.reached, worst_state(estimate));
  return result;
}

}  // namespace sojourn::transient
