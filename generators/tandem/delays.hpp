// A path's exact measures at one service rate.
#pragma once

#include <cstddef>
#include <optional>
#include <vector>

#include "engine/core/rounding.hpp"
#include "engine/core/solve_summary.hpp"
#include "generators/tails/distribution.hpp"
#include "generators/tandem/input.hpp"

namespace sojourn::tandem {

struct Delays {
  BoundedValue mean;
  BoundedValue percentile;
  /// One for each queue.
  std::vector<BoundedValue> departure_scvs;
  /// Empty unless it was asked for.
  Tail tail;
};

struct DelayRequest {
  const Input* input;
  std::size_t queues;
  double service_rate;
  /// The percentile's level, if it is wanted.
  std::optional<double> level;
  /// Whether the mean and the departures must meet the tolerance. They have bounds either way.
  bool needs_means = true;
  /// Solves of this size that are still to come, for judging whether they are within reach.
  double solves = 1;
  /// Whether a truncated chain is to give the delay's tail up to the percentile.
  bool wants_tail = false;
  /// Whether the rate is a late trial of a search. A checkpoint's iterate then suits it, though it
  /// was saved at another trial.
  bool is_trial = false;
};

struct ErlangStage {
  double rate;
  double rate_error;
};

/// With Poisson arrivals the queues are independent (Burke), so the delay is Erlang with stages of
/// rate μ - λ.
inline ErlangStage erlang_stage_of(const DelayRequest& request) {
  const Input& input = *request.input;
  return {request.service_rate - input.rate,
          input.relative_error * input.rate +
              rounding_error(roundings_in_a_rate) * request.service_rate};
}

}  // namespace sojourn::tandem
