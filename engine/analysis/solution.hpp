// What every solver delivers for a chain, and how that is held against what was asked.
#pragma once

#include <limits>
#include <span>
#include <vector>

#include "engine/chain/request.hpp"
#include "engine/core/communicator.hpp"
#include "engine/core/parallel.hpp"
#include "engine/core/rounding.hpp"
#include "engine/core/solve_summary.hpp"

namespace sojourn {

/// A distribution with bounds on its errors: entry i errs by at most `error_of(i)` + a[i], where
/// the a[i] add up to at most `absolute`. No entry is negative.
struct Enclosure {
  std::vector<double> distribution;
  /// It may be empty, which stands for zeros.
  std::vector<double> errors;
  /// If set, these are the entries of one of its ranks, which may have none. The functions below
  /// and those of Goal are then collective, and each rank gives its own part of a reward.
  const Communicator* communicator = nullptr;
  double relative = 0;
  double absolute = 0;
  BoundKind kind = BoundKind::proved;

  /// Whether nothing has been reached.
  bool empty() const { return distribution.empty() && communicator == nullptr; }
  const Communicator& holders() const {
    return communicator != nullptr ? *communicator : Communicator::alone();
  }
  double error_of(std::size_t state) const {
    return relative * distribution[state] + (errors.empty() ? 0 : errors[state]);
  }
  /// The sum of the distribution. Its bound is on the sum of the entries' absolute errors.
  BoundedValue total() const;
  BoundedValue mean(const Reward& reward) const;
};

/// The result of any solve. Its bounds hold whatever the outcome, but may be infinite. A solver
/// that finds means without a distribution leaves that empty.
struct [[nodiscard]] Solution : Enclosure {
  SolveSummary summary;
  /// The mean of each reward that was asked for.
  std::vector<BoundedValue> rewards;
  /// The `total` of the distribution.
  BoundedValue mass;
  /// In the steady state, the closed classes of the whole chain. With several, the start matters.
  std::size_t closed_classes = 0;

  /// For an unlimited chain, the levels at which it was truncated, and how far that can move any
  /// probability. The bounds of the rewards cover the truncation.
  std::vector<std::size_t> truncation_levels;
  double truncation_error = 0;

  /// Fills in `rewards` and `mass` from the distribution.
  void evaluate(std::span<const Reward> asked);
};

/// The distribution must meet the tolerance in the sum of its errors, and in the mean of each
/// reward.
struct Goal {
  double tolerance = 0;
  std::span<const Reward> rewards;
  /// From this state of the rank on, each probability must meet it too.
  std::size_t first_relative = std::numeric_limits<std::size_t>::max();
  /// A method may give the distribution conditional on the states from this one on. They can be so
  /// unlikely that nothing else fits a double.
  std::size_t first_wanted = 0;

  /// Whether a reward whose gains and losses cancel may meet an absolute bound instead.
  bool allows_cancellation = true;

  static Goal of(const DistributionRequest& request, double tolerance) {
    return {tolerance, request.rewards,
            request.every_state ? 0 : std::numeric_limits<std::size_t>::max()};
  }
  /// The worst bound as a multiple of the one wanted, so the goal is met at 1 or less.
  double error_ratio(const Enclosure& enclosure) const;
};

/// The relative error of a stored rate. Gathering the rates into a closed class adds two roundings.
inline constexpr double rate_error = rounding_error(roundings_in_a_rate + 2);

/// How far the errors of its rates can move the logarithm of a probability. By the Markov chain
/// tree theorem that is a ratio of sums of products, with one rate from each state but one.
constexpr double log_error_from_rates(std::size_t states) {
  return 2 * static_cast<double>(states - 1) * rounded_up(rate_error);
}

/// The most additions that a term goes through, in a sum over blocks and then over ranks.
inline double additions_in_a_sum(std::size_t terms, const Communicator& communicator) {
  return static_cast<double>(std::min(terms, light_block) + block_count(terms, light_block) +
                             communicator.size() - 1);
}

/// Rounds up, even where the result is too small for a double.
inline double bound_as_double(long double bound) {
  if (bound == 0) return 0;
  return rounded_up(static_cast<double>(bound)) + std::numeric_limits<double>::min();
}

}  // namespace sojourn
