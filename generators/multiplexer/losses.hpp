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
  /// Both as shares of the traffic: what the bounds hold for the states that were left out, and
  /// how far rounding in the drifts could move a logarithm at the very worst.
  double left_out = 0;
  double drift_rounding = 0;
  /// The distinct input rates of the states that were kept, ascending.
  std::vector<double> steps;
};

struct LossRequest {
  double capacity = 0;
  /// The absolute error that leaving out states may cause.
  double allowance = 0;
  /// Solves of this size that are still to come, for judging whether they are within reach.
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
