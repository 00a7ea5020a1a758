// Not in the paper. Each bursty class becomes one interrupted Poisson process, for all its small
// cells together, and the cell is then solved exactly.
#include "approximations/rt_nrt/methods.hpp"
#include "approximations/rt_nrt/three_moments.hpp"
#include "generators/rt_nrt/exact.hpp"

namespace sojourn::rt_nrt {

MethodResult ipp_fit(const Cell& cell, const SolveOptions& options) {
  Cell fitted = cell;
  for (CallClass& calls : fitted.rt) {
    if (const std::string reason = fit_ipp(calls); !reason.empty()) {
      return not_applicable(cell.rt, reason);
    }
  }
  return without_bounds(exact_measures(fitted, options));
}

}  // namespace sojourn::rt_nrt
