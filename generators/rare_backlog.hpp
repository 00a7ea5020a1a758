// How long a queue gets in the rare spells that a chain with small caps would hardly show.
#pragma once

#include "models/traffic/arrivals.hpp"

namespace sojourn {

/// The packets over which the tail of a queue falls by the factor e, if each takes `service_time`.
/// It is 0 for renewal processes, whose bursts are no rarer than their other gaps.
double burst_backlog(const traffic::Arrivals& arrivals, double service_time);

/// The longest mean stay in a phase; 0 for a deterministic duration.
double longest_phase_of(const traffic::Duration& duration);

}  // namespace sojourn
