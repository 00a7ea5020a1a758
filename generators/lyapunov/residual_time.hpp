// How long a phase-type duration still lasts, from its start and from each of its phases.
#pragma once

#include <vector>

#include "models/traffic/duration.hpp"

namespace sojourn {

/// Upper bounds on the first two moments of a time.
struct TimeMoments {
  double mean = 0;
  double square = 0;
};

struct ResidualTimes {
  explicit ResidualTimes(const traffic::PhaseType& duration);

  TimeMoments whole;
  std::vector<TimeMoments> from_phase;
};

}  // namespace sojourn
