// `first-queue`: the lower bound of Anjum, Perros et al. (see docs/tandem.md). The path's delay is
// taken for that of its first queue, which is solved exactly.

#include "approximations/tandem/independent_sum.hpp"
#include "approximations/tandem/methods.hpp"

namespace sojourn::tandem {

MethodResult first_queue(const Path& path, const SolveOptions& options) {
  return sum_delays(path, copies_of_first(1), Departures::left_out, options);
}

}  // namespace sojourn::tandem
