// `reduced-load`: the calls' measures in Stepanov and Iversen's paper (see docs/qos-be-network.md).
// With L_jk from the fixed point of fixed_point.hpp,
//
//     blocking_k = 1 - product of (1 - L_jk) over the route,
//     occupancy_k = a_k b_k (1 - blocking_k).
//
// It assumes that links block independently, and so is exact on one link. The paper has only calls
// of one unit, for which L_jk is Erlang's loss formula; wider calls are our extension.

#include "approximations/qos_be/fixed_point.hpp"
#include "approximations/qos_be/methods.hpp"

namespace sojourn::qos_be {

MethodResult reduced_load(const Network& network, const SolveOptions& options) {
  const FixedPoint point = solve_fixed_point(network, options);
  MethodResult result;
  for (const Flow& flow : network.flows) {
    // Adding up the probabilities of being lost at each link keeps the digits of a tiny blocking.
    double blocked = 0;
    double admitted = 1;
    for (const std::size_t link : flow.route) {
      blocked += admitted * point.stream_of(flow, link).blocked;
      admitted *= point.stream_of(flow, link).admitted;
    }
    const auto append = [&](const char* measure, double value) {
      result.estimates.push_back({.measure = measure,
                                  .of = flow.name,
                                  .value = point.converged() ? std::optional(value) : std::nullopt,
                                  .note = point.failure,
                                  .missed_limit = !point.converged()});
    };
    append("qos_blocking", admitted < 0.5 ? 1 - admitted : blocked);
    append("qos_occupancy", flow.offered_load() * flow.units * admitted);
  }
  return result;
}

}  // namespace sojourn::qos_be
