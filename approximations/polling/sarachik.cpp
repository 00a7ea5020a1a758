// Methods 1 and 2 of Sarachik, Panwar et al., for 1-limited service. With m1 the mean of a cycle
// that serves the queue and U = λ m1, they scale 1 / (1 - U), or Kuehn's formula with their own
// cycle times, to the conservation law. The result x is then corrected for the arrivals' scv a:
//
//     W = g (x + m1 U (a - 1) / (2 (1 - U)))
#include "approximations/polling/sarachik.hpp"

#include <cmath>

#include "approximations/polling/methods.hpp"

namespace sojourn::polling {
namespace {

Waits scaled_and_corrected(const Moments& moments, decltype(&vacation_waits) shape) {
  const std::vector<CycleTimes> cycles = sarachik_cycle_times(moments);
  Waits waits = scaled(moments, shape(moments, cycles));
  for (std::size_t i = 0; i < waits.size(); ++i) {
    std::optional<double>& wait = waits[i];
    if (!wait) continue;
    const QueueMoments& queue = moments.queues[i];
    const double cycle = cycles[i].served.mean;
    const double load = queue.rate * cycle;
    const double corrected = *wait + cycle * load * (queue.arrival_scv - 1) / (2 * (1 - load));
    wait = smoothness_factor(load, queue.arrival_scv, queue.service_scv) * corrected;
    if (!(corrected > 0)) wait.reset();
  }
  return waits;
}

}  // namespace

double smoothness_factor(double load, double arrival_scv, double service_scv) {
  if (arrival_scv >= 1) return 1;
  const double smoothness = 1 - arrival_scv;
  return std::exp(-2 * (1 - load) * smoothness * smoothness /
                  (3 * load * (arrival_scv + service_scv)));
}

Waits sarachik_1_waits(const Moments& moments) {
  return scaled_and_corrected(moments, congestion_factors);
}

Waits sarachik_2_waits(const Moments& moments) {
  return scaled_and_corrected(moments, vacation_waits);
}

MethodResult sarachik_1(const System& system, const SolveOptions& /*options*/) {
  return approximate(system, {.is_limited = true, .needs_poisson = false}, sarachik_1_waits);
}

MethodResult sarachik_2(const System& system, const SolveOptions& /*options*/) {
  return approximate(system, {.is_limited = true, .needs_poisson = false}, sarachik_2_waits);
}

}  // namespace sojourn::polling
