// The multiplexer and the single queue in 100 digits, by textbook formulas that subtract freely.
#pragma once

#include <vector>

#include "models/multiplexer/link.hpp"
#include "models/traffic/arrivals.hpp"

namespace sojourn::test {

struct PreciseLosses {
  long double overflow;
  long double lost;
};

/// With every state, so for a few dozen at most.
PreciseLosses precise_losses(const multiplexer::Link& link, double capacity);

struct PreciseQueue {
  long double arrival_rate;
  long double arrival_scv;
  long double arrival_lag1;
  long double mean_delay;
  long double departure_scv;
  /// P(delay <= t) less the level, for each time asked.
  std::vector<long double> excesses;
};

/// For arrivals without batches.
PreciseQueue precise_queue(const traffic::BatchMap& map, double service_rate, double level,
                           const std::vector<long double>& times);

}  // namespace sojourn::test
