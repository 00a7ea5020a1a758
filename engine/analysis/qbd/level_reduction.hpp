#pragma once

#include <vector>

#include "engine/analysis/qbd/poisson_equation.hpp"
#include "engine/core/solve_options.hpp"
#include "engine/dense/matrix.hpp"

namespace sojourn::qbd {

/// Solves Poisson's equation on a finite range of levels by dense block elimination.
///
/// Levels are eliminated from both ends towards a likely one, where the bias is set to 0. Every
/// block then describes a passage towards the bulk of the distribution, so nothing overflows and
/// tiny biases keep their digits.
template <class Real>
class LevelReduction {
 public:
  using Matrix = DenseMatrix<Real>;
  using Vector = DenseVector<Real>;

  /// A step up from `top` stands for an excursion above it. In each phase these last `time_above`
  /// for each unit of time at the top, and end in a phase drawn from `returns`, or if that is empty
  /// in the phase in which they began. Throws LimitError.
  LevelReduction(const Qbd& chain, std::size_t top, std::span<const Real> time_above,
                 const SolveOptions& options, const Matrix& returns = {});

  /// `solution.bias` must have the shape of `rewards`.
  void solve(const Lines<Real>& rewards, PoissonSolution<Real>& solution) const;

  static double bytes_needed(double phases, double levels) {
    return (levels + 8) * (phases + 8) * phases * sizeof(Real);
  }

 private:
  /// Turns each level's rewards into those earned from there until the next level towards the
  /// pivot.
  void accumulate(Matrix& by_level) const;

  Eigen::Index top_;
  Eigen::Index pivot_level_;
  Eigen::Index pivot_phase_;
  Vector up_;
  /// These rates have a row for each level.
  Matrix down_;
  /// Each level has the fundamental matrix of its phases, until the next level towards the pivot.
  std::vector<Matrix> fundamental_;
  /// A row for each level: the mean time until the next level towards the pivot.
  Matrix passage_times_;
};

/// Returns the lowest level at which the chain does not rise on average. `communicator` has the
/// ranks that hold its phases.
std::size_t likely_level(const Qbd& chain, std::size_t top, const Communicator& communicator);

}  // namespace sojourn::qbd
