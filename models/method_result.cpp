#include "models/method_result.hpp"

namespace sojourn {

Estimate exact_estimate(std::string measure, std::string of, const BoundedValue& exact,
                        const SolveSummary& summary, double tolerance) {
  Estimate estimate{
      .measure = std::move(measure), .of = std::move(of), .missed_limit = !exact.meets(tolerance)};
  if (exact.is_known()) {
    estimate.value = exact.value;
    estimate.bound = ErrorBound{exact.error_bound, exact.kind};
  }
  if (estimate.missed_limit) {
    estimate.note =
        summary.solved() ? "rounding keeps the bound above the tolerance" : summary.message;
  }
  return estimate;
}

}  // namespace sojourn
