// What every method delivers for a chain, and how that is held against what was asked.
#pragma once

#include <limits>
#include <span>
#include <vector>

#include "engine/chain/distribution.hpp"
#include "engine/core/communicator.hpp"
#include "engine/core/parallel.hpp"
#include "engine/core/rounding.hpp"

namespace sojourn {

/// A distribution with a proved bound on each entry's absolute error. Both are empty if nothing was
/// proved.
struct Enclosure {
  std::vector<double> distribution;
  std::vector<double> errors;
  /// If set, these are the entries of one of its ranks, which may have none. All ranks then call
  /// `mass`, `mean` and `Goal::excess` together, each with its own part of the rewards.
  const Communicator* communicator = nullptr;

  bool empty() const { return distribution.empty() && communicator == nullptr; }
  const Communicator& holders() const {
    return communicator != nullptr ? *communicator : Communicator::alone();
  }

  /// The bound is on the sum of the errors.
  BoundedValue mass() const;
  BoundedValue mean(const Reward& reward) const;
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

  /// The worst bound as a multiple of the one wanted, so the goal is met at 1 or less.
  double excess(const Enclosure& enclosure) const;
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
