// The limit of very fast calls: the transfers see only the mean capacity that the calls leave.
#include <algorithm>

#include "approximations/rt_nrt/methods.hpp"
#include "approximations/rt_nrt/time_scales.hpp"

namespace sojourn::rt_nrt {

MethodResult fluid(const Cell& cell, const SolveOptions& options) {
  // The blocking goes with a high power of the mean rate, which magnifies its error.
  const double tolerance = options.tolerance / std::min(cell.nrt.max_calls, 1000U);
  return from_means_of_calls(cell, tolerance, options, [&](const MeansOfCalls& means_of) {
    const auto rate = [&](std::uint32_t used) { return cell.transfer_rate(used); };
    return finite_queue(cell.nrt, means_of({rate})[0]);
  });
}

}  // namespace sojourn::rt_nrt
