#include "approximations/polling/methods.hpp"

namespace sojourn::polling {
namespace {

std::string why_out_of(Scope scope, const System& system) {
  if (scope.is_limited != (system.discipline == Discipline::one_limited)) {
    return scope.is_limited ? "it is for 1-limited service"
                            : "it is for exhaustive and gated service";
  }
  return scope.needs_poisson && !system.has_poisson_input() ? "it needs Poisson arrivals" : "";
}

}  // namespace

MethodResult approximate(const System& system, Scope scope, Waits (*formula)(const Moments&)) {
  const Moments moments = moments_of(system);
  const std::string objection = why_out_of(scope, system);
  const Waits waits = objection.empty() ? formula(moments) : Waits(system.queues.size());
  const std::string reason =
      objection.empty() ? "a denominator or the result of the formula is not positive" : objection;
  MethodResult result;
  for (const bool is_wait : {true, false}) {
    for (std::size_t i = 0; i < waits.size(); ++i) {
      const QueueMoments& queue = moments.queues[i];
      Estimate row{is_wait ? "wait_mean" : "number_mean", system.queues[i].name, waits[i]};
      if (!row.value) row.note = reason;
      if (row.value && !is_wait) row.value = queue.rate * (*row.value + queue.service_mean);
      result.estimates.push_back(std::move(row));
    }
  }
  return result;
}

}  // namespace sojourn::polling
