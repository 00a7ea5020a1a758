// The length of a cycle under 1-limited service, given whether it serves a certain queue.
#pragma once

#include <optional>
#include <vector>

#include "models/polling/moments.hpp"

namespace sojourn::polling {

/// A wait for each queue, which is empty where a denominator or the result is not positive.
using Waits = std::vector<std::optional<double>>;

struct CycleTime {
  double mean = 0;
  double variance = 0;

  double square() const { return variance + mean * mean; }
};

struct CycleTimes {
  CycleTime served;
  CycleTime skipped;
};

/// Kuehn assumes that every other queue gets its arrivals of such a cycle served.
std::vector<CycleTimes> kuehn_cycle_times(const Moments& moments);
/// Sarachik, Panwar et al. also keep the probabilities of a service within bounds.
std::vector<CycleTimes> sarachik_cycle_times(const Moments& moments);

/// The waits in M/G/1 queues whose services are the served cycles, and whose vacations the skipped.
Waits vacation_waits(const Moments& moments, const std::vector<CycleTimes>& cycles);
/// 1 / (1 - U), where U is the load of such a queue.
Waits congestion_factors(const Moments& moments, const std::vector<CycleTimes>& cycles);
/// The multiple that obeys the conservation law. One missing value leaves none.
Waits scaled(const Moments& moments, const Waits& shape);

}  // namespace sojourn::polling
