// Proves how close a gain is to the true mean. For any bias h, the residual r = f - g + Q h has the
// mean E[f] - g. So if |r| <= ratio * Y in every state, for a weight function Y whose mean is known
// to be small, then g is close. docs/bounds.md derives Y.
#pragma once

#include <span>

#include "engine/analysis/qbd/poisson_equation.hpp"
#include "engine/analysis/qbd/tail.hpp"
#include "engine/analysis/qbd/tail_decay.hpp"
#include "engine/core/solve_summary.hpp"

namespace sojourn::qbd {

struct Certificate {
  BoundedValue mean;
  /// The largest |r| / Y up to the top level, which solving further reduces.
  double solver_ratio = std::numeric_limits<double>::infinity();
  /// The largest |r| / Y above it, which more levels reduce.
  double tail_ratio = std::numeric_limits<double>::infinity();

  /// The ratio at which the mean meets `tolerance`.
  static double ratio_needed(double tolerance);
};

/// `tail` is empty for a chain with a highest level. `decay` may be empty. The bound is relative to
/// the gain, or to `least_scale` if that is larger. The ghosts' lines must equal their originals.
template <class Real>
Certificate certify(const ExcessProblem& problem, const PoissonSolution<Real>& solution,
                    std::span<const TailFit<Real>> tail, const TailDecay& decay,
                    double least_scale = 0);

}  // namespace sojourn::qbd
