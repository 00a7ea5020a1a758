// The two methods of Sarachik, Panwar et al., on plain moments. Networks use them for a switch.
#pragma once

#include "approximations/polling/cycle_times.hpp"

namespace sojourn::polling {

Waits sarachik_1_waits(const Moments& moments);
Waits sarachik_2_waits(const Moments& moments);

/// Kraemer and Langenbach-Belz's factor on the wait of a GI/G/1 queue with smooth arrivals.
double smoothness_factor(double load, double arrival_scv, double service_scv);

}  // namespace sojourn::polling
