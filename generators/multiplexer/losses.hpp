// The exact losses at one capacity. docs/multiplexer.md explains the bounds.
#pragma once

#include <vector>

#include "engine/core/solve_summary.hpp"
#include "models/multiplexer/link.hpp"

namespace sojourn::multiplexer {

struct Losses {
  BoundedValue overflow;
  BoundedValue lost;
  /// The limit of `overflow` as the capacity rises to this one.
  BoundedValue overflow_just_before;
  /// `left_out` is the part of the bounds, as a share of the traffic, that stands for the states
  /// that were left out. `drift_rounding` bounds how far rounding in the drifts can move the
  /// logarithm of a loss.
  double left_out = 0;
  double drift_rounding = 0;
  /// The distinct input rates of the states that were kept, ascending.
  std::vector<double> steps;
};

struct LossRequest {
  double capacity = 0;
  /// The absolute error that leaving out states may cause.
  double allowance = 0;
  /// The number of solves of this size that are still to come enters the cost estimate.
  double solves = 1;
  /// Whether to raise every drift by as much as rounding might have.
  bool nudges_drifts = false;
};

/// Throws LimitError, without solving, if the request is beyond the limits.
void check_losses(const Link& link, const LossRequest& request, const SolveOptions& options);

/// The bounds do not cover `drift_rounding`, which is as if the capacity were a little off. Notes
/// its work in `summary`. Throws LimitError.
Losses losses_at(const Link& link, const LossRequest& request, const SolveOptions& options,
                 SolveSummary& summary);

}  // namespace sojourn::multiplexer
