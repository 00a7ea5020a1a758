// Everitt, "Simple approximations for token rings", for Poisson input. Every queue is taken to see
// the same residual cycle, which the conservation law then fixes:
//
//     W_i ∝ 1 - ρ_i under exhaustive service, and 1 + ρ_i under gated service
#include "approximations/polling/methods.hpp"

namespace sojourn::polling {

MethodResult everitt(const System& system, const SolveOptions& /*options*/) {
  return approximate(system, {.is_limited = false, .needs_poisson = true},
                     [](const Moments& moments) {
                       const double sign = moments.discipline == Discipline::gated ? 1 : -1;
                       Waits shape;
                       for (const QueueMoments& queue : moments.queues) {
                         shape.emplace_back(1 + sign * queue.load());
                       }
                       return scaled(moments, shape);
                     });
}

}  // namespace sojourn::polling
