#pragma once

#include <span>

namespace sojourn {

enum class Side { left, right };

/// A solver that has been set up for one nonsingular M-matrix A = diag(exits) - Q, where Q is a
/// generator. The inverse of A is the fundamental matrix of the chain that leaves at those rates.
class Factorization {
 public:
  virtual ~Factorization() = default;

  /// Replaces b by the x with x A = b on the left, or with A x = b on the right. The first gives
  /// the mean time in each state from the start b, and the second the mean total of the reward b
  /// from each state. Several threads may solve at once.
  virtual void solve(Side side, std::span<double> b) const = 0;
};

}  // namespace sojourn
