// Kuehn, "Multiqueue systems with nonexhaustive cyclic service", for 1-limited service and Poisson
// input. Cycles are taken to be independent, with one distribution if they serve the queue (c1) and
// another if they do not (c0):
//
//     W = E[c0²] / (2 E[c0]) + λ E[c1²] / (2 (1 - λ E[c1]))
#include "approximations/polling/methods.hpp"

namespace sojourn::polling {

MethodResult kuehn(const System& system, const SolveOptions& /*options*/) {
  return approximate(
      system, {.is_limited = true, .needs_poisson = true},
      [](const Moments& moments) { return vacation_waits(moments, kuehn_cycle_times(moments)); });
}

}  // namespace sojourn::polling
