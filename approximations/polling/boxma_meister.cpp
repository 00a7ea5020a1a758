// Boxma and Meister, "Waiting-time approximations for cyclic-service systems with switchover
// times", for 1-limited service and Poisson input. Every queue is taken to see the same residual
// cycle, which the conservation law then fixes. With Kuehn's mean k1 of a cycle that serves it:
//
//     W ∝ 1 / (1 - λ k1)
#include "approximations/polling/methods.hpp"

namespace sojourn::polling {

MethodResult boxma_meister(const System& system, const SolveOptions& /*options*/) {
  return approximate(
      system, {.is_limited = true, .needs_poisson = true}, [](const Moments& moments) {
        return scaled(moments, congestion_factors(moments, kuehn_cycle_times(moments)));
      });
}

}  // namespace sojourn::polling
