// Truncation with a cap for each queue, and an estimate of the error that the caps cause.
// docs/bounds.md gives the method.
#pragma once

#include <cstddef>
#include <functional>
#include <string>
#include <vector>

#include "generators/reach.hpp"

namespace sojourn {

/// The most packets that each queue may hold.
using Caps = std::vector<std::size_t>;

/// For a summary, such as "caps of 40, 12 packets".
std::string describe_caps(const Caps& caps);

struct CappedSolve {
  /// Positive means of the capped chain. Their bounds cover the solver alone.
  std::vector<BoundedValue> measures;
  /// For each queue, a number from 0 to 1 to which the harm of its cap is in proportion: as a rule
  /// the share of its packets that the cap turns away.
  std::vector<double> overflows;
};

/// For a cap whose relative error is known by other means: an overflow that counts as at least
/// that.
double overflow_for_error(double error, std::size_t cap);

/// A family of finite chains that approach an unlimited one as their caps grow.
struct CappedChains {
  /// For each queue, a guess of the factor by which one more place lowers its overflow. Solves
  /// correct it, but one that is far too near to 1 gets a chain refused.
  std::vector<double> decays;
  /// Of one solve. It takes caps too large to be built.
  std::function<Effort(const Caps& caps)> effort;
  /// The tolerance is relative to each measure. It may throw OutOfReach or OutOfTime.
  std::function<CappedSolve(const Caps& caps, double tolerance)> solve;
  /// Empty, or for each queue a length that rare bursts or long services are known to build up.
  /// Their tail may lie below the usual one at every cap that is tried.
  std::vector<double> rare_backlogs;
};

/// What has been reached. It is empty until the error of a solve could be estimated.
struct Uncapped {
  /// With bounds that cover the caps too.
  std::vector<BoundedValue> measures;
  Caps caps;
};

/// The effort at the caps that the guesses call for.
Effort forecast_effort(const CappedChains& chains, const SolveOptions& options);

/// Raises the caps until every measure meets the tolerance, or that no longer helps. Throws
/// OutOfReach or OutOfTime, and leaves in `reached` what it had.
void solve_capped(const CappedChains& chains, const SolveOptions& options, Uncapped& reached);

}  // namespace sojourn
