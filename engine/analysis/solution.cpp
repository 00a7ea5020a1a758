#include "engine/analysis/solution.hpp"

#include <cmath>

#include "engine/core/vectors.hpp"

namespace sojourn {
namespace {

struct RewardSums {
  long double mean = 0;
  long double gross = 0;  // of the absolute values
  long double error = 0;
  double largest = 0;

  RewardSums operator+(const RewardSums& other) const {
    return {mean + other.mean, gross + other.gross, error + other.error,
            std::max(largest, other.largest)};
  }
};

RewardSums sum_reward(const Enclosure& enclosure, const Reward& reward) {
  const auto sum_block = [&](std::size_t begin, std::size_t end) {
    RewardSums sums;
    for (std::size_t state = begin; state < end; ++state) {
      const double uncertainty = reward.uncertainties.empty() ? 0 : reward.uncertainties[state];
      const double most = std::abs(reward.values[state]) + uncertainty;
      const long double value = reward.values[state];
      const long double probability = enclosure.distribution[state];
      sums.mean += value * probability;
      sums.gross += std::abs(value) * probability;
      sums.error += most * static_cast<long double>(enclosure.error_of(state));
      if (uncertainty > 0) sums.error += uncertainty * probability;
      sums.largest = std::max(sums.largest, most);
    }
    return sums;
  };
  const std::size_t states = enclosure.distribution.size();
  RewardSums sums = reduce_blocks(states, light_block, RewardSums{}, sum_block);
  const double additions = additions_in_a_sum(states, enclosure.holders());
  sums.error += sums.gross * (rounding_error(roundings_in_a_rate + 1) +
                              rounding_error<long double>(additions + 1));
  sums = enclosure.holders().sum(sums);
  sums.error += static_cast<long double>(enclosure.absolute) * sums.largest;
  return sums;
}

BoundedValue bounded(const RewardSums& sums, BoundKind kind = BoundKind::proved) {
  return {static_cast<double>(sums.mean), bound_as_double(sums.error), kind};
}

/// At most 1 only if `BoundedValue::meets` holds.
double relative_ratio(double value, double bound, double tolerance) {
  if (std::abs(value) + bound <= negligible) return 0;
  return worse(0, rounded_up(bound / std::abs(value) * (1 + tolerance) / tolerance));
}

double reward_ratio(const RewardSums& sums, const Goal& goal) {
  const double tolerance = goal.tolerance;
  const BoundedValue mean = bounded(sums);
  if (!mean.is_known()) return std::numeric_limits<double>::infinity();
  const double ratio = relative_ratio(mean.value, mean.error_bound, tolerance);
  if (std::abs(mean.value) > mean.error_bound || !goal.allows_cancellation) return ratio;
  // Gains and losses may cancel exactly, and then no relative bound exists.
  constexpr double bound_for_zero = 1e-14;
  const double wanted = std::min(bound_for_zero, tolerance * static_cast<double>(sums.gross));
  return std::min(ratio, worse(0, mean.error_bound / wanted));
}

}  // namespace

BoundedValue Enclosure::total() const {
  if (empty()) return {};
  const auto sum = [](const std::vector<double>& values) {
    return sum_entries(values.size(), [&](std::size_t i) -> long double { return values[i]; });
  };
  const long double entries = holders().sum(sum(distribution));
  const long double error = holders().sum(sum(errors)) + relative * entries + absolute;
  const auto value = static_cast<double>(entries);
  // The true mass is 1, so this keeps the bound valid for the rounded sum as well.
  return {value, std::max(bound_as_double(error), std::abs(value - 1)), kind};
}

BoundedValue Enclosure::mean(const Reward& reward) const {
  return empty() ? BoundedValue{} : bounded(sum_reward(*this, reward), kind);
}

void Solution::evaluate(std::span<const Reward> asked) {
  mass = total();
  for (const Reward& reward : asked) rewards.push_back(mean(reward));
}

double Goal::error_ratio(const Enclosure& enclosure) const {
  if (enclosure.empty()) return std::numeric_limits<double>::infinity();
  const BoundedValue mass = enclosure.total();
  double worst = relative_ratio(mass.value, mass.error_bound, tolerance);
  for (const Reward& reward : rewards) {
    worst = worse(worst, reward_ratio(sum_reward(enclosure, reward), *this));
  }
  for (std::size_t state = first_relative; state < enclosure.distribution.size(); ++state) {
    worst = worse(worst, relative_ratio(enclosure.distribution[state],
                                        enclosure.error_of(state) + enclosure.absolute, tolerance));
  }
  return enclosure.holders().worst(worst);
}

}  // namespace sojourn
