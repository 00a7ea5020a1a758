// Chooses where to cut an unlimited chain, whatever its model.
#pragma once

#include <cstddef>
#include <functional>

#include "engine/analysis/cost.hpp"

namespace sojourn {

/// A family of finite chains that approach an unlimited one as the cut grows. The excess of a cut
/// is the error that it causes, as a multiple of what is allowed.
struct Truncation {
  /// The logarithm of a forecast of the excess, which never rises. Its shape matters more than its
  /// height, which solves correct. It takes cuts too large to be built.
  std::function<double(double cut)> log_excess;
  /// Of all the solves that are to come at that cut.
  std::function<Cost(double cut)> cost;
  /// Solves the chain and returns its true excess. A pilot is wanted for that alone, and roughly.
  std::function<double(std::size_t cut, bool is_pilot)> solve;
  /// What to add to the forecast. It is learnt, and may serve a similar chain.
  std::optional<double> correction;
};

/// The least whole cut from `low` on that passes a test which all larger ones pass too.
double least_cut_with(double low, const std::function<bool(double)>& passes);

/// Throws LimitError, without building a chain, if even a hopeful forecast is beyond the limits.
void check_forecast(const Truncation& truncation, const SolveOptions& options);

/// Solves at growing cuts until the excess is at most 1. Usually that takes a
/// small pilot and one solve. It also ends if growing does not help. Throws LimitError.
void solve_truncated(Truncation& truncation, const SolveOptions& options);

}  // namespace sojourn
