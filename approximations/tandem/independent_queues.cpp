// `independent-queues`: the upper bound of Anjum, Perros et al. (see docs/tandem.md). The path's
// delay is taken for the sum of N independent copies of the first queue's. That is exact for
// Poisson arrivals. The paper found by experiment that it is a bound; for smoother ones it is not.

#include "approximations/tandem/independent_sum.hpp"
#include "approximations/tandem/methods.hpp"

namespace sojourn::tandem {

MethodResult independent_queues(const Path& path, const SolveOptions& options) {
  return sum_delays(path, copies_of_first(path.queues), Departures::left_out, options);
}

}  // namespace sojourn::tandem
