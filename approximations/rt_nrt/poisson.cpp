// The Poisson approximation of Huang, Ko and Zukerman: each class keeps its load, loses its
// burstiness, and the cell is then solved exactly.
#include "approximations/rt_nrt/methods.hpp"
#include "generators/rt_nrt/exact.hpp"
#include "models/rt_nrt/offered_traffic.hpp"

namespace sojourn::rt_nrt {

MethodResult poisson(const Cell& cell, const SolveOptions& options) {
  if (const std::string reason = why_without_moments(cell.rt); !reason.empty()) {
    return not_applicable(cell.rt, reason);
  }
  Cell smooth = cell;
  for (CallClass& calls : smooth.rt) {
    const auto rate = static_cast<double>(offered_traffic(calls).load() / calls.mean_holding);
    calls.arrivals = traffic::Poisson{rate};
  }
  return without_bounds(exact_measures(smooth, options));
}

}  // namespace sojourn::rt_nrt
