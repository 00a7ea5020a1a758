// The matrix-geometric solution of one exponential queue with Markovian arrivals (Neuts).
#pragma once

#include "engine/core/solve_options.hpp"
#include "generators/tandem/input.hpp"

namespace sojourn::tandem {

struct OneQueue {
  /// From a packet's arrival to its departure.
  traffic::PhaseType delay;
  double mean_delay = 0;
  traffic::Interarrival departures;
  /// Far out, P(delay > t) is about `tail_weight` exp(-`decay_rate` t).
  double tail_weight = 1;
  double decay_rate = 0;
  /// An estimate, with a safety factor, of what rounding does to the delay's scale and weights, and
  /// to the departures' moments.
  double relative_error = 0;
};

/// Throws LimitError, or LimitError if the load cannot be told from 1.
OneQueue solve_one_queue(const Input& input, double service_rate, const SolveOptions& options);

}  // namespace sojourn::tandem
